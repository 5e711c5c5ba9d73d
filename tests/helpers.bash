# Loaded by every suite. Each test runs in an empty folder, with the tools under test on its PATH.

setup() {
    ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
    BUILD=${QUBOPIPE_BUILD:-$ROOT/build}
    PATH=$BUILD/bin:$PATH
    DATA=${QUBOPIPE_DATA:+$(realpath "$QUBOPIPE_DATA")}
    # shellcheck disable=SC2034 # the suites use it
    STORED=$ROOT/tests/fixtures/release-0.1.0
    export LC_ALL=C
    # A crash in $(...) or <(...) fails no command, so the sanitizers leave a file for teardown.
    export ASAN_OPTIONS=${ASAN_OPTIONS:+$ASAN_OPTIONS:}handle_abort=1:log_path=\"$BATS_TEST_TMPDIR.crash\"
    export UBSAN_OPTIONS=${UBSAN_OPTIONS:+$UBSAN_OPTIONS:}log_path=\"$BATS_TEST_TMPDIR.crash\"
    set -o pipefail
    cd "$BATS_TEST_TMPDIR" || return
}

# A test that fails must not leave a solver running, for which Bats would wait.
teardown() {
    jobs -p | xargs -r kill -KILL 2>/dev/null || true
    local log
    for log in "$BATS_TEST_TMPDIR".crash.*; do
        if grep -Eqs 'ERROR: |runtime error' "$log"; then
            cat "$log" >&2
            return 1
        fi
    done
}

is_sanitized() {
    [ -n "${QUBOPIPE_SANITIZED:-}" ]
}

# For a test whose code other tests have already put through the sanitizers.
plain_only() {
    if is_sanitized; then skip "the sanitizers would see nothing new"; fi
}

need_data() {
    [ -d "$DATA" ] || skip "set QUBOPIPE_DATA to the folder of published instances"
}

# listed FILE: its values in best-known.tsv.
listed() {
    awk -F '\t' -v file="$1" '$1 == file { print $5 }' "$DATA/best-known.tsv"
}

# field KIND KEY: that field of each such record in the stream on standard input.
field() {
    gzip -dcf | awk -v kind="$1" -v key="$2=" '$1 == kind {
        for (k = 2; k <= NF; k++) if (index($k, key) == 1) print substr($k, length(key) + 1)
    }'
}

# same ACTUAL EXPECTED
same() {
    [ "$1" = "$2" ] || {
        printf 'expected: %s\nactual:   %s\n' "$2" "$1" >&2
        return 1
    }
}

# agree ONE OTHER: two outputs are the same, and not because both commands died.
agree() {
    [[ $1 == *[![:space:]]* ]] || {
        echo 'there is nothing to compare' >&2
        return 1
    }
    same "$1" "$2"
}

# repeats COUNT: standard input has one line, so many times.
repeats() {
    same "$(uniq -c | awk '{ print $1 }')" "$1"
}

# finds [OPTION...] PATTERN: standard input has a match. Unlike grep -q it reads to the end, so that
# the writer cannot die of a closed pipe.
finds() {
    [ "$(grep -c "$@")" -gt 0 ]
}

# holds CONDITION: an awk expression, for comparing reals.
holds() {
    awk "BEGIN { exit !($1) }" || {
        echo "false: $1" >&2
        return 1
    }
}

# refuses STATUS PATTERN COMMAND...: it exits so, with one line on standard error that matches the
# pattern, and with no output that another tool would accept.
refuses() {
    local expected=$1 pattern=$2 status=0
    shift 2
    "$@" >refused.out 2>refused.err || status=$?
    cat refused.err >&2
    same "$status" "$expected"
    same "$(wc -l <refused.err)" 1
    grep -Eq -- "$pattern" refused.err
    if qcheck refused.out >/dev/null 2>&1; then return 1; fi
}

# model SENSE N OFFSET [TERM...]: a stream that is open for further records and "end".
model() {
    printf 'qst 1\nproblem name=test variables=%s domain=binary\n' "$2"
    printf 'objective name=value sense=%s offset=%s terms=%s\n' "$1" "$3" $(($# - 3))
    shift 3
    [ $# -eq 0 ] || printf '%s\n' "$@"
}

# 2a - 3b + c - 4ab + 6bc: the minimum is -5 at 110, and the maximum 4 at 011.
tiny() {
    model "${1:-max}" 3 0 '0 0 2' '0 1 -4' '1 1 -3' '1 2 6' '2 2 1'
}

# with RECORD...: closes the open stream on standard input after these records.
with() {
    cat
    printf '%s\n' "$@" end
}

# The bits and the values for each objective of every point, computed by awk.
all_points() {
    gzip -dcf | awk -v all=1 -f "$ROOT/tests/oracle.awk"
}

# The same for each solution in the stream.
recomputed() {
    gzip -dcf | awk -f "$ROOT/tests/oracle.awk"
}

# The best value of a feasible point of the one problem on standard input, by enumeration in awk.
enumerated_optimum() {
    local stream order=-g
    stream=$(gzip -dcf)
    [ "$(field objective sense <<<"$stream" | sed -n 1p)" = min ] || order=-gr
    awk -v all=1 -v feasible=1 -f "$ROOT/tests/oracle.awk" <<<"$stream" | cut -d ' ' -f 2 | sort "$order" | sed -n 1p
}

# wait_for COMMAND...: polls for up to 20 s.
wait_for() {
    for _ in $(seq 400); do
        if "$@"; then return 0; fi
        sleep 0.05
    done
    return 1
}

# is_busy PID: it has used a fifth of a second of CPU time, so it is well into its work.
is_busy() {
    [ "$(awk '{ print $14 + $15 }' "/proc/$1/stat")" -ge 20 ]
}

# Copies of a model side by side, which are independent parts.
twice() {
    gzip -dcf | awk '$1 == "problem" { split($3, size, "="); n = size[2]; $3 = "variables=" 2 * n }
        $1 == "objective" { split($5, count, "="); $5 = "terms=" 2 * count[2] }
        /^[0-9]/ { print $1 + n, $2 + n, $3 } 1'
}

# last KEY: that field of the last result that has it.
last() {
    field result "$1" | tail -n 1
}

# forged FILE: qcheck passes it. Each line of standard input has a sed script, "@", and the message
# with which qcheck must refuse the file after that edit.
forged() {
    qcheck -q "$1" >/dev/null
    while IFS='@' read -r edit message; do
        sed -E "$edit" "$1" >in
        refuses 1 "$message" qcheck in </dev/null
    done
}
