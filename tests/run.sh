#!/usr/bin/env bash
# run.sh BUILD FOLDER: runs the folder's suites against a build, one for each CPU at a time. Keeps
# their TAP output in BUILD/tap, and ends with the totals. QUBOPIPE_FILTER picks tests by name.
set -uo pipefail

QUBOPIPE_BUILD=$(cd "$1" && pwd)
export QUBOPIPE_BUILD
# Some tests expect status 1, so a sanitizer's finding must have another.
export ASAN_OPTIONS=exitcode=99:allocator_may_return_null=1 UBSAN_OPTIONS=exitcode=99
export TSAN_OPTIONS=exitcode=99

logs=$QUBOPIPE_BUILD/tap/$(basename "$2")
rm -rf "$logs"
mkdir -p "$logs"
# The long suites should not be the last to start. But for one, their names are late in the alphabet.
suites() {
    printf '%s\0' "$1"/*.bats | grep -z '/chains\.bats$'
    printf '%s\0' "$1"/*.bats | grep -zv '/chains\.bats$' | sort -rz
}
# shellcheck disable=SC2016 # the inner shell expands these
suites "$2" | xargs -0 -n 1 -P "$(nproc)" bash -c '
    log=$0/$(basename "$1" .bats).tap
    grep -Eq "^@test .*${QUBOPIPE_FILTER:-}" "$1" || exit 0
    bats --tap --timing ${QUBOPIPE_FILTER:+--filter "$QUBOPIPE_FILTER"} "$1" </dev/null >"$log" 2>&1
    status=$?
    printf "# %s, %s s\n%s\n" "$1" "$SECONDS" "$(cat "$log")"
    exit "$((status != 0))"' "$logs"
status=$?
awk -f "$(dirname "$0")/totals.awk" "$logs"/*.tap
exit "$((status != 0))"
