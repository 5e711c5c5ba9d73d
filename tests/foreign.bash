# Shared by the suites of qread and qwrite, after helpers.bash.

# sample FORMAT: the path of a file that holds the function of `tiny`, some with a constant of 7.
sample() {
    echo "$ROOT/tests/fixtures/foreign/tiny.$1"
}

# The values of the stream's objective at 000, 001, 010 and so on.
values() {
    all_points | cut -d ' ' -f 2 | xargs
}

# The stream's model, without the problem's name.
model_text() {
    gzip -dcf | sed -E '/^step /d; s/^problem name=[^ ]*/problem/'
}

# Each constraint as "name lower upper index:coefficient...", separated by "|".
rows() {
    gzip -dcf | awk '
        $1 == "constraint" {
            gsub(/[a-z]+=/, "")
            printf "%s%s %s %s", count++ ? "|" : "", $2, $3, $4
            inside = 1
            next
        }
        !/^[0-9]/ { inside = 0 }
        inside { printf " %s:%s", $1, $3 }'
}

names() {
    field variable name | paste -s -d ' '
}

# lines LINE...: a file of these lines, on standard output.
lines() {
    printf '%s\n' "$@"
}

# refuses_edits FORMAT: reads "sed script|message" lines, and tries each edit on the sample.
refuses_edits() {
    local edit message
    while IFS='|' read -r edit message; do
        sed "$edit" "$(sample "$1")" >bad
        refuses 1 "^qread: bad:$message" qread -q --format "$1" bad
    done
}

# need_cap: sanitizers reserve more address space than `capped` allows.
need_cap() {
    [ -z "${QUBOPIPE_SANITIZED:-}" ] || skip "sanitizers need more address space"
}

# capped COMMAND...: runs it in 256 MB and 10 s of CPU time.
capped() {
    (ulimit -v 262144 -t 10 && exec "$@")
}
