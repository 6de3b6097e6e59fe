#!/usr/bin/env bash
# install.sh SHARED ARCHIVE: the work of `make install`, which sets the variables in capitals.
set -euo pipefail
cd "$(dirname "$0")/.."
shared=$1 archive=$2 soname=${1##*/} prefix=${PREFIX%/}

# Under the prefix, paths are written relative to it, so that the whole tree can be moved.
libdir=${LIBDIR%/}
libdir=${libdir#"$prefix"/}
if [[ $libdir == /* ]]; then
    lib=$DESTDIR$libdir pc_libdir=$libdir prefix_from_libdir=$prefix
else
    lib=$DESTDIR$prefix/$libdir pc_libdir=\${prefix}/$libdir prefix_from_libdir=$(sed 's|[^/][^/]*|..|g' <<<"$libdir")
fi
fill() { sed "s|@VERSION@|$VERSION|; s|@PREFIX_FROM_LIBDIR@|$(sed 's/[&|\\]/\\&/g' <<<"$prefix_from_libdir")|" "$1"; }

install -d "$DESTDIR$prefix/include" "$lib/pkgconfig" "$lib/cmake/hullwright"
install -m 644 include/* "$DESTDIR$prefix/include"
install -m 644 "$archive" "$lib"
versioned=${soname/.0/.$VERSION}
install "$shared" "$lib/$versioned"
ln -sf "$versioned" "$lib/$soname"
ln -sf "$soname" "$lib/${soname/.0/}"

printf 'prefix=%s\nlibdir=%s\n' "$prefix" "$pc_libdir" | sed "s/[ #'\"]/\\\\&/g" >"$lib/pkgconfig/hullwright.pc"
fill packaging/hullwright.pc.in >>"$lib/pkgconfig/hullwright.pc"
install -m 644 packaging/hullwright-targets.cmake "$lib/cmake/hullwright"
for name in config config-version; do
    fill packaging/hullwright-$name.cmake.in >"$lib/cmake/hullwright/hullwright-$name.cmake"
done
