#!/usr/bin/env bash
# Runs one libFuzzer target: tests/fuzz/run.sh trainer|saved|mesh|methods|solids|cells|dimensions|reader [SECONDS]
# The reader needs clang and its sanitizer runtime. Findings and corpora go to build/fuzz.
set -euo pipefail
cd "$(dirname "$0")/../.."
target=$1 corpus=build/fuzz/$1-corpus longest=300
mkdir -p "$corpus"

if [[ $target == reader ]]; then
    program=build/fuzz/reader
    clang -O1 -g -Wall -Wextra -Werror -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all -Iinclude \
        tests/fuzz/reader.c c_examples/reader/point_{columns,npy,text}.c -lm -o $program
    printf 'x;y\r\n1,5;"2"\r\n' >"$corpus/text"
    printf '\x93NUMPY\x01\0\x40\0%-64s1234' "{'descr': '<i2', 'fortran_order': False, 'shape': (1, 1, 2), }" >"$corpus/npy"
else
    host=$(rustc --print host-tuple)
    program=build/fuzz/$host/release/$target
    coverage="-Cpasses=sancov-module $(printf -- '-Cllvm-args=-sanitizer-coverage-%s ' level=3 inline-8bit-counters pc-table)"
    RUSTFLAGS="$coverage" cargo build --release --manifest-path tests/fuzz/Cargo.toml --target "$host" --target-dir build/fuzz
    if [[ $target == trainer ]]; then
        cp tests/saved/*.trainer "$corpus"
        longest=30000
    elif [[ $target == saved ]]; then
        cp tests/saved/*.{accumulator,cells,front,polygon,polytope,polytope_nd,tessellation,triangulation} "$corpus"
        longest=3000
    fi
fi
$program "$corpus" -max_total_time="${2:-600}" -max_len=$longest -len_control=0 -timeout=10 -artifact_prefix="build/fuzz/$target-"
