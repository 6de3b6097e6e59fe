#!/usr/bin/env bash
# Tests the built library as a C user meets it. Run from `make test`.
set -euo pipefail
cd "$(dirname "$0")/../.."
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
passed=0 failed=0

# expect STATUS TEXT COMMAND...: the command exits with STATUS and prints TEXT.
expect() {
    local status=$1 text=$2 output code=0
    shift 2
    output=$("$@" 2>&1) || code=$?
    if [[ $code == "$status" && $output == *"$text"* ]]; then
        passed=$((passed + 1))
    else
        failed=$((failed + 1))
        printf 'FAILED: %s\nexpected status %s and "%s", got status %s and:\n%s\n' "$*" "$status" "$text" "$code" "$output"
    fi
}

# Set RUNNER to "valgrind ..." to run every program under it.
run() { ${RUNNER:-} "build/$1" "${@:2}"; }

for part in tests/c/*.cases; do
    source "$part"
done
echo "C: $passed passed, $failed failed"
[[ $failed == 0 ]]
