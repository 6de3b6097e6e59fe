#!/usr/bin/env bash
# Runs the Rust tests for AArch64 under qemu, and compares fingerprints of results and saved files with this CPU's.
# It needs Debian 12 on x86-64. The compiler is unpacked into build/arm, and nothing is installed.
set -euo pipefail
cd "$(dirname "$0")/../.."
home=$PWD/build/arm target=aarch64-unknown-linux-gnu
sysroot=$home/root/usr

if ! hash aarch64-linux-gnu-gcc qemu-aarch64 2>/dev/null || [[ ! -e /usr/aarch64-linux-gnu/lib/crt1.o ]]; then
    echo "make test-arm needs these Debian packages: gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user" >&2
    exit 1
fi

# With package lists of its own, since the system's know nothing of arm64.
apt() {
    "apt-$1" -qq -o Dir::State::Lists="$home/lists" -o Dir::Cache="$home/cache" -o APT::Sandbox::User="$(id -un)" \
        -o APT::Architectures::=amd64 -o APT::Architectures::=arm64 "${@:2}"
}

if [[ ! -e $home/unpacked ]]; then
    rm -rf "$home"
    mkdir -p "$home"/{lists/partial,cache,packages}
    apt get update
    runtime=$(apt cache depends libstd-rust-web-dev | grep -o -m1 'libstd-rust-web-[0-9][0-9.]*')
    llvm=$(apt cache depends "$runtime" | grep -o -m1 'libllvm[0-9]*')
    (cd "$home/packages" && apt get download rustc-web "$llvm" libz3-4 {libstd-rust-web-dev,"$runtime"}:{amd64,arm64})
    for package in "$home"/packages/*.deb; do dpkg-deb -x "$package" "$home/root"; done
    touch "$home/unpacked"
fi
cat >"$home/rustc" <<END
#!/bin/sh
LD_LIBRARY_PATH='$sysroot/lib/x86_64-linux-gnu:$sysroot/lib' exec '$sysroot/bin/rustc' --sysroot '$sysroot' "\$@"
END
chmod +x "$home/rustc"

on_arm() {
    RUSTC=$home/rustc CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc \
        CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER="qemu-aarch64 -cpu neoverse-n1 -L /usr/aarch64-linux-gnu" \
        cargo test --target $target --target-dir "$home/target" "$@"
}

# Optimised, as users have it.
cargo test --quiet --release --test fingerprints >"$home/here.txt"
on_arm --quiet --release --test fingerprints >"$home/arm.txt"
test -s "$home/here.txt"
diff "$home/here.txt" "$home/arm.txt"
echo "$(wc -l <"$home/arm.txt") fingerprints are the same on both"
on_arm --lib --test suite --test memory -- "$@"
