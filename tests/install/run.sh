#!/usr/bin/env bash
# Installs the committed tree as a user would, deletes the clone, and builds clients against what is left.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/../.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
# One build directory for all, so that the dependencies compile once.
export CARGO_TARGET_DIR=$scratch/target
block() { awk -v fence="\`\`\`$1" '$0 == fence {inside = 1; next} /^```/ {inside = 0} inside' "$checkout/README.md"; }

echo "== the README's commands, but for the tests that have just run"
git clone -q "$checkout" "$scratch/clone"
python3 -m venv "$scratch/venv"
source "$scratch/venv/bin/activate"
# `make test` has tried the optimised wheel. Here only its packaging is in question, and that saves minutes.
pip() { CARGO_PROFILE_RELEASE_OPT_LEVEL=0 CARGO_TARGET_DIR=$CARGO_TARGET_DIR/pip command pip "$@"; }
export -f pip
cd "$scratch/clone"
block c >hull.c
block sh | grep -v '^make test' | sed "s|\$HOME|$scratch|g" | bash -euo pipefail | tee "$scratch/log"
grep -q '^3 corners, area 6' "$scratch/log"
make -s install PREFIX=/usr DESTDIR="$scratch/staged"
grep -qx 'prefix=/usr' "$scratch/staged/usr/lib/pkgconfig/hullwright.pc"
test -e "$scratch/staged/usr/lib/libhullwright.so"
ln -s usr/lib "$scratch/staged/lib"
make -s install PREFIX="$scratch/R&D tools"
cargo package --quiet
cd "$scratch"
mv clone/hull.c .
rm -rf clone

echo "== pkg-config and static clients"
prefix=$scratch/.local
export PKG_CONFIG_PATH=$prefix/lib/pkgconfig
cc hull.c $(pkg-config --cflags --libs hullwright) -o shared
LD_LIBRARY_PATH=$prefix/lib ./shared | grep '3 corners'
cc hull.c $(pkg-config --cflags hullwright) -Wl,-Bstatic -L"$prefix/lib" -lhullwright -Wl,-Bdynamic \
    -Wl,--as-needed $(pkg-config --static --libs hullwright) -o static
./static | grep '3 corners'
eval "cc hull.c $(PKG_CONFIG_PATH="$scratch/R&D tools/lib/pkgconfig" pkg-config --cflags --libs hullwright) -o spaced"
LD_LIBRARY_PATH="$scratch/R&D tools/lib" ./spaced | grep '3 corners'

echo "== beside the host's mathematics and another Rust library"
rustc --crate-type staticlib -O "$checkout/tests/install/neighbour.rs" -o libneighbour.a
cc -fno-builtin "$checkout/tests/install/host_math.c" -I"$prefix/include" "$prefix/lib/libhullwright.a" -lm -o host_math
./host_math
cc hull.c -I"$prefix/include" -Wl,-u,neighbour,--whole-archive "$prefix/lib/libhullwright.a" -Wl,--no-whole-archive \
    libneighbour.a -lpthread -ldl -lm -o together
./together | grep '3 corners'

echo "== CMake, through a linked lib and with version ranges"
cp -r "$checkout/tests/install/cmake" .
cp "$checkout/tests/c/wrapper.cpp" cmake
cmake -S cmake -B cmake/out -DCMAKE_PREFIX_PATH="$scratch/staged" >/dev/null
cmake --build cmake/out -j2 >/dev/null
cmake/out/with_hullwright
cmake/out/with_static

echo "== Python and Rust by git URL"
pip uninstall -qy hullwright
pip install -q "git+file://$checkout"
block python | python | grep 'True True'
test "$(python -c 'import hullwright; print(hullwright.__version__)')" = "$(pkg-config --modversion hullwright)"
cargo new --quiet --vcs none dependent
cd dependent
echo "hullwright = { git = \"file://$checkout\" }" >>Cargo.toml
printf 'fn main() {\n%s\n}\n' "$(block rust)" >src/main.rs
printf '[lib]\ncrate-type = ["cdylib"]\n' >>Cargo.toml
echo 'pub use hullwright::hull2;' >src/lib.rs
cargo build --quiet
"$CARGO_TARGET_DIR/debug/dependent"
if readelf -d "$CARGO_TARGET_DIR/debug/libdependent.so" | grep hullwright; then exit 1; fi
echo "installed and used"
