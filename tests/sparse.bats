#!/usr/bin/env bats
# Elimination, sweeps and the bounds by regions and by cycles, through the tools.
# shellcheck disable=SC2030,SC2031 # each test sets its own thresholds
load helpers

lattice() {
    awk -v width="$1" -v height="$2" -f "$ROOT/tests/lattice.awk" | qread -q --format maxcut
}

NARROW=elimination-entries=64,sweep-bytes=0,region-entries=32,cover-entries=0

@test "a long narrow lattice is proven by elimination, without a node" {
    lattice 3 4 >in
    same "$(qbnb in --enumerate 1 --no-heuristics | last value)" "$(enumerated_optimum <in)"
    lattice 4 600 | qbnb 2>notices >out
    same "$(last status <out) $(last nodes <out) $(wc -c <notices)" "optimal 0 0"
    qsdp-bound --method regions out | qcheck --strict >checked
    same "$(last bound <checked)" "$(last value <out)"
}

# The breaks of a round robin of so many teams, as a cut: a match is joined to each team's next one.
round_robin() {
    awk -v n="$1" 'BEGIN {
        print n * (n - 1) / 2, n * (n - 2)
        for (round = 0; round < n - 1; round++)
            for (k = 0; k < n / 2; k++) {
                day = round * round * round % (n - 1)
                for (side = -1; side <= 1; side += 2) {
                    team = k == 0 && side == 1 ? n - 1 : (day + side * k + n - 1) % (n - 1)
                    match_ = (round * n / 2 + k) * 37 % (n * (n - 1) / 2) + 1
                    if (round > 0) print last[team], match_, -side * last_side[team]
                    last[team] = match_
                    last_side[team] = side
                }
            }
    }' | qread -q --format maxcut
}

@test "a layered graph is proven by a sweep, at once or after a bound" {
    round_robin 18 >in
    best=$(qbnb in --bound lowrank | last value)
    export QUBOPIPE_THRESHOLDS=elimination-entries=0
    qbnb in >out
    same "$(last status <out) $(last value <out) $(last nodes <out)" "optimal $best 0"
    qbnb in --proof --bound cycles --no-heuristics | qcheck --strict >out
    same "$(last status <out) $(last value <out) $(last nodes <out)" "optimal $best 1"
    round_robin 30 | qbnb --proof | qcheck --strict >out
    same "$(last status <out) $(last nodes <out)" "optimal 0"
}

@test "cycles are chosen for a wide lattice, and agree with regions and the semidefinite tree" {
    lattice 13 13 >in
    best=$(qbnb in --bound lowrank | last value)
    export QUBOPIPE_THRESHOLDS=elimination-entries=0,sweep-bytes=0,regions-part=100
    qbnb in --proof | qcheck --strict --plain >chosen
    qbnb in --proof --bound cycles | qcheck --strict --plain >forced
    same "$(last status <chosen) $(last value <chosen)" "optimal $best"
    agree "$(grep ^lemma chosen | cksum)" "$(grep ^lemma forced | cksum)"
    finds '^lemma .*regions,.*,r.*,r' <chosen
    same "$(qbnb in --bound regions | qcheck | last bound)" "$best"
}

@test "a tree by regions or cycles stops, resumes, splits and ignores the number of threads" {
    lattice 6 6 >regions
    qgen maxcut -n 30 --density 0.25 --seed 2 >cycles
    export QUBOPIPE_THRESHOLDS=$NARROW
    for bound in regions cycles; do
        best=$(qbnb $bound --bound lowrank | last value)
        prove=(qbnb --bound "$bound" --no-heuristics --no-presolve --enumerate 1)
        "${prove[@]}" $bound --nodes 3 --threads 1 --plain >one
        "${prove[@]}" $bound --nodes 3 --threads 3 --plain --checkpoint saved >three
        cmp one three
        same "$(last status <one)" limit
        for state in one saved; do
            "${prove[@]}" $state | qcheck >out
            same "$(last status <out) $(last value <out)" "optimal $best"
        done
        same "$(qbnb one --bound lowrank --no-presolve | qcheck | last value)" "$best"
        "${prove[@]}" $bound --split 2 | "${prove[@]}" | qmerge | qcheck >out
        same "$(last status <out) $(last value <out)" "optimal $best"
        "${prove[@]}" $bound --proof --split 2 | "${prove[@]}" | qmerge | qcheck --strict >out
        same "$(last status <out) $(last value <out)" "optimal $best"
    done
}

@test "both checkers take the ties of regions and of cycles, and agree on edited ones" {
    export QUBOPIPE_THRESHOLDS=elimination-entries=8,sweep-bytes=0,region-entries=32,cover-entries=0
    qgen maxcut -n 11 --density 0.8 --low 1 --high 30 --seed 2 --plain >in
    for bound in regions cycles; do
        qbnb in --proof --bound $bound --no-presolve --enumerate 1 | qcheck --strict --plain >out
        finds '^lemma .*tie,' <out
        same "$(python3 -SB "$ROOT/examples/check-proof.py" <out)" "$(enumerated_optimum <in)"
        python3 -B "$ROOT/tests/edit-proofs.py" 6 <out
    done
}

@test "whenever a time limit strikes, a bound by regions passes qcheck" {
    lattice 30 30 >in
    for limit in 0 0.01 0.1; do
        qsdp-bound --method regions in --time-limit $limit | qcheck --strict >out
        qbnb in --threads 1 --time-limit $limit -q | qcheck >out
        qbnb in --threads 1 --time-limit $limit -q --bound regions | qcheck >out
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
