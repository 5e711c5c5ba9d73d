#!/usr/bin/env bash
# Runs every suite against one build, keeps the TAP output in it, and ends with the totals.
set -uo pipefail

tests=$(dirname "$0")
QUBOPIPE_BUILD=$(cd "$1" && pwd)
export QUBOPIPE_BUILD
# Some tests expect status 1, so a sanitizer's finding must have another.
export ASAN_OPTIONS=exitcode=99:allocator_may_return_null=1 UBSAN_OPTIONS=exitcode=99

bats --tap "$tests" </dev/null | tee "$QUBOPIPE_BUILD/tests.tap"
status=$?
awk -f "$tests/totals.awk" "$QUBOPIPE_BUILD/tests.tap"
exit "$status"
