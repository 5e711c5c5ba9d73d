#!/usr/bin/env bats
# Elimination and the bound by regions, through the tools.
load helpers

lattice() {
    awk -v width="$1" -v height="$2" -f "$ROOT/tests/lattice.awk" | qread -q --format maxcut
}

NARROW=elimination-entries=64,region-entries=32,cover-entries=0

@test "a long narrow lattice is proven by elimination, without a node" {
    lattice 3 4 >in
    same "$(qbnb in --enumerate 1 --no-heuristics | last value)" "$(enumerated_optimum <in)"
    lattice 4 600 | qbnb 2>notices >out
    same "$(last status <out) $(last nodes <out) $(wc -c <notices)" "optimal 0 0"
    qsdp-bound --method regions out | qcheck --strict >checked
    same "$(last bound <checked)" "$(last value <out)"
}

@test "regions are chosen for a wide lattice, and agree with the semidefinite tree" {
    lattice 13 13 >in
    QUBOPIPE_THRESHOLDS=elimination-entries=0 qbnb in --threads 1 | qcheck --plain >chosen
    QUBOPIPE_THRESHOLDS=elimination-entries=0 qbnb in --threads 1 --bound regions | qcheck --plain >forced
    qbnb in --bound lowrank >dense
    same "$(last status <chosen) $(last value <chosen)" "optimal $(last value <dense)"
    same "$(grep -E '^(solution|result)' chosen)" "$(grep -E '^(solution|result)' forced)"
}

@test "a tree by regions stops, resumes, splits and ignores the number of threads" {
    lattice 6 6 >in
    best=$(qbnb in --bound lowrank | last value)
    export QUBOPIPE_THRESHOLDS=$NARROW
    prove=(qbnb --bound regions --no-heuristics --no-presolve --enumerate 1)
    "${prove[@]}" in --nodes 5 --threads 1 --plain >one
    "${prove[@]}" in --nodes 5 --threads 3 --plain --checkpoint saved >three
    cmp one three
    same "$(last status <one)" limit
    for state in one saved; do
        "${prove[@]}" $state | qcheck >out
        same "$(last status <out) $(last value <out)" "optimal $best"
    done
    same "$(qbnb one --bound lowrank --no-presolve | qcheck | last value)" "$best"
    "${prove[@]}" in --split 2 | "${prove[@]}" | qmerge | qcheck >out
    same "$(last status <out) $(last value <out)" "optimal $best"
}

@test "whenever a time limit strikes, a bound by regions passes qcheck" {
    lattice 30 30 >in
    for limit in 0 0.01 0.1; do
        qsdp-bound --method regions in --time-limit $limit | qcheck --strict >out
        qbnb in --threads 1 --time-limit $limit -q | qcheck >out
    done
}

@test "qcheck verifies a decomposition from the model" {
    # A triangle whose cut is at most 2: f = 1.5 - (s1 s2 + s1 s3 + s2 s3) / 2.
    model max 3 0 '0 0 2' '1 1 2' '2 2 2' '0 1 -2' '0 2 -2' '1 2 -2' |
        with 'decomposition fixings=0 unit=0.5 regions=1,2:1:-1,3:1:-1:2:-1' 'bound value=2 by=qsdp-bound' >good
    qcheck --strict good >out
    forged good <<'END'
s/value=2/value=1/@proves the bound 2, not 1
s/unit=0.5/unit=0.3/@unit is not that of the model
s/1,2:1/1,1:1/@is not a new vertex
s/1,2:1/1,2:3/@is not a new vertex
s/1,2:1/1,4:1/@is not a new vertex
s/3:1:-1:2:-1/3:1:-1:1:-1/@is not a new vertex
s/:2:-1/:2/@is not a new vertex
s/:2:-1/:2:9000000000000000000/@too large
s/fixings=0/fixings=1/@more fix records
END
}

@test "a decomposition with changed or missing weights proves less" {
    lattice 6 6 | QUBOPIPE_THRESHOLDS=$NARROW qsdp-bound --method regions --plain >good
    forged good <<'END'
/^decomposition/s/:-([0-9]{3,})/:\1/g@the certificate proves the bound
/^decomposition/s/ regions=.*//@the certificate proves the bound
/^decomposition/d@lost its certificate
END
}
