#!/usr/bin/env bats
load helpers

# It needs some nodes. The best of D-Wave's annealing sampler is 601.
hard() {
    qgen maxcut -n 64 --density 0.5 --seed 3
}

small_models() {
    awk -v seed="$1" -v count="$2" -f "$ROOT/tests/small-models.awk"
}

# Every leaf then rests on a bound, and not on luck or enumeration.
bare_proof() {
    qbnb --proof --no-heuristics --enumerate 2 --plain --quiet "$@"
}

exact_check() {
    gzip -dcf | python3 -SB "$ROOT/examples/check-proof.py"
}

# exact_refusals FILE...: how many of them it refuses, in one process.
exact_refusals() {
    PYTHONPATH=$ROOT/examples python3 -SB - "$@" <<'END'
import importlib, sys
main, refused = importlib.import_module("check-proof").main, 0
for sys.stdin in map(open, sys.argv[1:]):
    try:
        main()
    except SystemExit as reason:
        refused += "refused at node" in str(reason)
print(refused)
END
}

# proof_of CLAIM STEPS: a proof in one lemma for the open stream on standard input.
proof_of() {
    with 'proof unit=1 root=r' "lemma node=r steps=$2" "result $1 proof=r"
}

# 3a + 2b + 2c with a + b + c = 1 and a + 2b <= 2: the maximum is 3.
one_hot() {
    model max 3 0 '0 0 3' '1 1 2' '2 2 2'
    printf '%s\n' 'constraint lower=1 upper=1 terms=3' '0 0 1' '1 1 1' '2 2 1' 'constraint upper=2 terms=2' '0 0 1' '1 1 2'
}

@test "a proof passes the strict check, which a plain tree does not, and is the same for any threads" {
    hard >in
    qbnb in --proof --threads 1 >one
    qbnb in --proof --threads 3 | cmp - one
    qcheck --strict one >out
    same "$(last status <out) $(last value <out)" "optimal 601"
    qreport out | finds 'Checked.*yes, all by qcheck'
    gzip -dc one | grep -v '^proof \|^lemma ' >stripped
    refuses 1 'not verified: the tree of qbnb' qcheck --strict stripped
}

@test "small models of every kind are proven at the enumerated optimum, and the exact checker agrees" {
    small_models 1 24 >in
    { bare_proof in --bound lowrank && small_models 40 1 | bare_proof; } | qcheck --strict --plain >out
    exact_check <out >bounds
    csplit -sz -f one out '/^qst 1/' '{*}'
    for file in one??; do
        read -r bound
        optimum=$(enumerated_optimum <"$file")
        if [ -z "$optimum" ]; then
            same "$(last status <"$file") $bound" "infeasible infeasible"
        else
            same "$(last status <"$file")" optimal
            holds "($(last value <"$file") - ($optimum)) ^ 2 + ($bound - ($optimum)) ^ 2 < 1e-16"
        fi
    done <bounds
    for step in follow search fix group branch parts terms matrix; do
        finds -E "^lemma .*[=/]$step" <out
    done
    finds infeasible <bounds
}

@test "the small checker verifies branch and bound by itself" {
    cp "$ROOT/examples/small_checker.py" .
    qgen maxcut -n 13 --density 0.7 --seed 2 | twice >in
    bare_proof in --no-presolve --bound lowrank >out
    finds '^lemma .*matrix.*,k' <out
    agree "$(python3 -S small_checker.py <out)" "$(qbnb in | last value)"
    sed -E 's/(matrix,[0-9]+),[0-9]/\1,/' out >bad
    refuses 1 'refused at node [0-9a-f]{16}' python3 -S small_checker.py <bad
}

# assignment N: a quadratic assignment of that size.
assignment() {
    awk -v n="$1" 'BEGIN {
        print "qst 1\nproblem variables=" n * n "\nobjective sense=min terms=" n * n * (n - 1) * (n - 1) / 2
        for (a = 0; a < n * n; a++) for (b = a + 1; b < n * n; b++)
            if (int(a / n) != int(b / n) && a % n != b % n) print a, b, (a * 7 + b * b * 3 + a * b) % 23
        for (r = 0; r < 2 * n; r++) {
            print "constraint lower=1 upper=1 terms=" n
            for (k = 0; k < n; k++) { v = r < n ? r * n + k : k * n + r - n; print v, v, 1 }
        }
        print "end"
    }'
}

@test "an assignment is proven by groups and products, and a packing by one lemma" {
    assignment 5 >in
    bare_proof in | qcheck --strict --plain >out
    agree "$(last status <out) $(last value <out)" "optimal $(qbnb in | last value)"
    finds -E '^lemma .*matrix.*,p.*,c' <out
    finds -E '^lemma .*group' <out
    qgen random -n 60 --density 1 --low -100 --high -40 --plain | awk '/^[0-9]/ && $1 == $2 { $3 = -$3 } 1' >in
    qbnb in --proof | qcheck --strict >out
    agree "$(last status <out) $(last value <out) $(last nodes <out)" "optimal $(qbnb in | last value) 0"
}

# proves_as_plain FILE OPTION...: both checkers bear out the optimum of the plain search, in "out".
proves_as_plain() {
    local optimum
    optimum=$(qbnb -q "$1" | last value)
    qbnb --proof -q "$@" | qcheck --strict --plain >out
    agree "$(last status <out) $(last value <out) $(exact_check <out)" "optimal $optimum $optimum"
}

# A QUBO with the rows of the stream on standard input as penalties.
penalised() {
    qreduce-slack -q | qwrite -q --format coo | qread -q --format coo --plain
}

@test "presolve is one step of the proof, and so is the search on rows" {
    qgen random -n 42 --density 0.13 --seed 12 >in
    proves_as_plain in
    finds -E '^lemma .*search,0,d.*,t.*,a.*,b[0-9]+,e' <out
    qgen knapsack -n 22 --density 0.2 --seed 2 >in
    proves_as_plain in --no-heuristics
    same "$(last nodes <out)" 1
    finds -E '^lemma .*search,.*,t.*,y.*,b.*,v' <out
    qgen knapsack -n 700 --density 0 >in
    qbnb in --proof --no-heuristics | qcheck --strict >out
    agree "$(last status <out) $(last value <out)" "optimal $(qbnb in --no-heuristics | last value)"
}

@test "a packing with conflicts is eliminated, or else it is one leaf" {
    {
        model max 12 0 "$(seq 0 11 | awk '{ print $1, $1, 5 + $1 % 4 }')" | sed 's/terms=1$/terms=12/'
        awk 'BEGIN {
            for (a = 0; a < 12; a++) for (b = a + 1; b < 12; b++)
                if ((a * a + 3 * b) % 7 > 1) print "constraint upper=1 terms=2\n" a, a, 1 "\n" b, b, 1
        }'
    } | with >in
    proves_as_plain in
    finds -E '^lemma .*steps=relax,c[^/]*/regions' <out
    QUBOPIPE_THRESHOLDS=packing-crowding=0 proves_as_plain in --bound lowrank
    finds -E '^lemma .*steps=packing' <out
}

@test "a cardinality is proven with its row priced into the semidefinite bound" {
    {
        qgen maxcut -n 24 --density 0.5 --plain | sed '$d'
        echo 'constraint lower=12 upper=12 terms=24'
        seq 0 23 | awk '{ print $1, $1, 1 }'
    } | with >in
    qbnb in --proof --enumerate 4 | qcheck --strict --plain >out
    agree "$(last status <out) $(last value <out)" "optimal $(qbnb in | last value)"
    finds -E '^lemma .*matrix' <out
    same "$(grep -c '^lemma .*matrix.*,p[0-9]*:[1-9]' out)" 0
}

@test "penalties become rows where the checker agrees, also across a stop and a split" {
    qgen knapsack -n 14 --density 0.4 | penalised >in
    proves_as_plain in --bound lowrank
    finds -E '^lemma .*steps=penalties,[^/]*/follow' <out
    optimum=$(last value <out)
    bare_proof in --bound lowrank --nodes 2 | qcheck --strict --plain >stopped
    finds '^pending .* rows=yes' <stopped
    qbnb stopped --split 2 --enumerate 2 | qbnb | qmerge | qcheck --strict >out
    agree "$(last status <out) $(last value <out)" "optimal $optimum"
    assignment 4 | penalised >in
    proves_as_plain in --bound lowrank --no-heuristics --enumerate 8
    finds -E '^lemma .*steps=penalties' <out
}

@test "integers, products and real rows are proven at the optimum of the user's model" {
    cat >whole.lp <<'END'
Maximize
 obj: 3 a + 2 b - c + [ 4 a * b - 2 b ^2 + 2 a * c ] / 2
Subject To
 r1: 2 a + 3 b + c <= 17
 r2: a - b - c <= 2
 r3: [ b * c ] <= 2
Bounds
 0 <= a <= 9
 -2 <= b <= 6
General
 a b
Binary
 c
End
END
    sed 's/obj: .*/obj: 1.1428571428571428 a + 0.3333333333333333 b - 2.5 c + [ 1.4142135623730951 a * b ] \/ 2/
        s/r1: .*/r1: 0.6666666666666666 a + b + 0.3141592653589793 c <= 5.7/' whole.lp >real.lp
    read -r whole real < <(awk 'BEGIN {
        for (a = 0; a <= 9; a++) for (b = -2; b <= 6; b++) for (c = 0; c <= 1; c++) {
            if (a - b - c > 2 || b * c > 2) continue
            v = 3 * a + 2 * b - c + 2 * a * b - b * b + a * c
            if (2 * a + 3 * b + c <= 17 && v > whole) whole = v
            v = 8 / 7 * a + b / 3 - 2.5 * c + a * b / sqrt(2)
            if (2 / 3 * a + b + 0.3141592653589793 * c <= 5.7 && v > real) real = v
        }
        printf "%d %.17g\n", whole, real
    }')
    for options in '' '--no-heuristics --enumerate 2'; do
        # shellcheck disable=SC2086
        qread -q whole.lp | qbnb --proof $options | qcheck --strict >out
        same "$(last status <out) $(last value <out)" "optimal $whole"
        # shellcheck disable=SC2086
        qread -q real.lp | qbnb --proof $options | qcheck --strict >out
        same "$(last status <out)" optimal
        holds "($(last value <out) - $real) ^ 2 < 1e-24"
    done
    holds "($(exact_check <out) - $real) ^ 2 < 1e-24"
}

@test "the stopped proofs of release 0.3.0 go on from their nodes" {
    qcheck --strict "$ROOT/tests/fixtures/release-0.3.0/stopped-proofs.qst.gz" >stopped
    qbnb stopped 2>notices | qcheck --strict >out
    same "$(cat notices)" ""
    same "$(field result status <out | xargs)" "limit optimal limit optimal"
}

@test "sparse models are proven by elimination and by regions" {
    awk -v width=4 -v height=600 -f "$ROOT/tests/lattice.awk" | qread -q --format maxcut >in
    qbnb in --proof | qcheck --strict >out
    agree "$(last status <out) $(last value <out) $(last nodes <out)" "optimal $(qbnb in | last value) 0"
    awk -v width=6 -v height=6 -f "$ROOT/tests/lattice.awk" | qread -q --format maxcut >in
    QUBOPIPE_THRESHOLDS=elimination-entries=64,sweep-bytes=0,region-entries=16,cover-entries=0 bare_proof in --bound regions |
        qcheck --strict --plain >out
    agree "$(last status <out) $(last value <out)" "optimal $(qbnb in --bound lowrank | last value)"
    finds '^lemma .*regions,.*,r.*,r' <out
    finds '^lemma .*branch' <out
}

@test "the bound of a stopped run is checked, and the run goes on to a whole proof" {
    hard | twice >in
    qbnb in --proof --nodes 3 | qcheck --strict --plain >stopped
    same "$(last status <stopped) $(last nodes <stopped)" "limit 3"
    holds "$(last bound <stopped) > 1202"
    sed '0,/^pending/{/^pending/d}' stopped >bad
    refuses 1 'bad:[0-9]+: the state of the proof has been changed or has lost nodes' qbnb bad
    qbnb stopped --gap 0.004 | qcheck --strict >near
    holds "$(last gap <near) <= 0.004"
    qbnb near --checkpoint saved --checkpoint-every 0 | qcheck --strict >finished
    same "$(last status <finished) $(last value <finished)" "optimal 1202"
    qcheck --strict saved | qbnb | qcheck --strict >again
    same "$(last status <again) $(last nodes <again)" "optimal 0"
}

@test "shares prove the optimum together, and not with one of them missing" {
    qgen maxcut -n 40 --density 0.5 --seed 2 >in
    optimum=$(qbnb in | last value)
    bare_proof in --bound plane --split 3 | qbnb --plain | qcheck --strict --plain >shares
    csplit -sz -f share shares '/^qst 1/' '{*}'
    qmerge share02 share00 share01 share00 | qcheck --strict --plain >all
    agree "$(last status <all) $(last value <all)" "optimal $optimum"
    qmerge share00 share02 2>notice | qcheck --strict --plain >some
    finds 'some shares of the proof are missing' <notice
    same "$(last status <some)" limit
    qbnb some | qmerge - share01 | qcheck --strict | last status | finds optimal
    { sed '$d' some && grep '^bound\|^result' all | tail -n 2 && echo end; } >forged
    refuses 1 'the proof fails at node [0-9a-f]{16}: .*leaves the bound at' qcheck forged
    refuses 1 'a share cannot be split again' qbnb share01 --split 2
}

@test "each false step is refused by both checkers, with its node and the reason" {
    tiny | proof_of 'status=limit bound=4' 'branch,0:2/follow,1:1,2:0/enumerate/terms,0' >good
    same "$(exact_check <good)" 4
    qcheck --strict good >/dev/null
    while read -r model steps reason; do
        $model | proof_of 'status=limit bound=2' "$steps" >bad
        refuses 1 "bad:[0-9]+: the proof fails at node r: $reason" qcheck bad
        cp bad "false-$((++count))"
    done <<'END'
tiny branch,0:2/enumerate expected "/"
tiny branch,1:1/enumerate/enumerate vertex 1 is tied to vertex 1 already
tiny follow,2:1/enumerate vertex 2 may lose by following literal 1
tiny follow,3:4,3:0/enumerate vertex 3 follows two leaders
tiny terms,0,k1:0:2 a cut has 2 literals
tiny terms,0,k-1:0:2:4 a multiplier is below 0
tiny matrix,0,2:1:1:1 the matrix is not positive definite
tiny regions,0,r1,2:1:4,1 vertex 1 stands twice in a region
tiny regions,0,r1:2:4,2 vertex 2 does not come before vertex 1
tiny empty,0 the multipliers do not rule out every point
tiny enumerate/enumerate "/enumerate" follows the last step
tiny @r node r is referred to twice
one_hot follow,1:0/enumerate vertex 1 may break row 0
one_hot force,2:1/enumerate row 2 does not force vertex 1
one_hot group,2,1,3/enumerate/enumerate row 2 allows a vertex of each half
one_hot group,0,1:2,2:3/enumerate/enumerate vertex 2 stands twice
one_hot terms,0,c1:2:2:6 row 2 does not keep the literals 2 and 6 apart
one_hot relax,c1:2:2:6/enumerate row 2 does not keep the literals 2 and 6 apart
one_hot packing,11:1:2:3 a set of vertices beats
one_hot packing,12:1:2:2 vertex 2 is 0 or stands twice
tiny packing,99:1:2:3 the vertices 2 and 3 gain from each other
tiny search,0,d2/enumerate literal 2 may lose
tiny search,0,b2,b4,e/enumerate the search leaves 1 of its branches open
tiny search,0,b2,b3,e,e,e vertex 1 is fixed already
tiny search,0,t1:2:9,e no edge can carry that flow from vertex 1 to vertex 2
tiny search,0,t1:3:1,e no edge can carry that flow from vertex 1 to vertex 3
tiny search,0,a2/enumerate literal 2 implies literal [0-9], which may lose
tiny search,0,e,e ",e" follows the last step
one_hot search,0,f2/enumerate no row forces literal 2
one_hot search,0,d2/enumerate literal 2 may lose or break a row
one_hot search,0,a2/enumerate literal 2 implies literal 2, which may lose or break a row
one_hot search,0,y1:-4,e the price of row 1 is below 0
tiny penalties,2:2:1:0:1:1/enumerate penalty 0 is not above 0
tiny penalties,2:0:1:0:1:1:1:1/enumerate vertex 1 is 0 or stands twice
tiny penalties,2:0:1:1:1:1:2:1/enumerate vertex 1 is no slack bit
tiny penalties,2:0:1:1:1:2:2:1/enumerate the slack bits of penalty 0 leave a gap
END
    same "$(exact_refusals false-*)" "$count"
    tiny | proof_of 'status=limit bound=4' 'branch,0:1/@lost/enumerate' >bad
    refuses 1 'node lost: it has no lemma, which leaves the bound at [0-9]+, but the result says 4' qcheck bad
    one_hot | proof_of status=infeasible 'fix,0,p2:0:8,v1/terms,0' >bad
    refuses 1 'node r: its step (fix|terms) leaves the bound at [0-9]+, but the result says infeasible' qcheck bad
    tiny | proof_of 'status=limit bound=3' 'penalties,1:0:0:0:2:1/search,0,f5/enumerate' >bad
    refuses 1 'node r: its step penalties leaves the bound at' qcheck bad
    tiny | proof_of 'status=limit bound=4' "terms,100,k$(printf '9%.0s' {1..33}):0:2:4:0:2:4:0:2:4:0:2:4:0:2:4,p$(printf '9%.0s' {1..33}):0:0" |
        sed 's/unit=1/unit=1e-6/' >bad
    refuses 1 'the multipliers are too large' qcheck bad
}

@test "a unit, a scale or a rounding at the edge of the doubles proves nothing false" {
    tiny | proof_of 'status=limit bound=3' terms,0 | sed 's/unit=1/unit=1.7e308 upwards=yes/' >bad
    refuses 1 'unit is too large' qcheck bad
    { tiny && printf '%s\n' 'constraint lower=0.6 terms=2' '0 0 0.4' '1 1 0.4'; } |
        proof_of status=infeasible search,0,e | sed 's/unit=1/& scales=5e-324/' >bad
    refuses 1 'leaves the bound at' qcheck bad
    # The stated bound is within the resolution of both the value and the optimum, which are not.
    model max 3 0 '0 0 1.2345678901234' '1 1 1.8e-9' '2 2 -0.37' |
        with 'proof unit=1.2345678901234 root=r' 'lemma node=r steps=terms,0' 'solution value=1.2345678901234 x=100' \
            'bound value=1.2345678910234 rounding=1 by=qbnb' \
            'result by=qbnb status=optimal value=1.2345678901234 bound=1.2345678910234 rounding=1 proof=r' >bad
    refuses 1 'not verified: the tree of qbnb' qcheck --strict bad
}

@test "random edits of honest proofs never prove a false bound" {
    plain_only
    { small_models 100 24 | bare_proof --bound lowrank && small_models 40 5 | bare_proof; } >honest
    holds "$(python3 -SB "$ROOT/tests/edit-proofs.py" 80 <honest) > 20"
}

# Each line has a file of the solver, a limit on nodes or "rows", a sed script that puts a fault in the file, and what
# qcheck must say. They drop a constant, round a bound the wrong way, lose a child, fix a variable at the wrong
# value, use an invalid cut, and let the search on rows rule out too much.
faults() {
    cat <<'END'
certify/state.c@1@s/c->constant = (int64_t)c->reduced.piece.constant/& - 16/@leaves the bound at
certify/multipliers.c@1@s/min64(v->bound, bound);/min64(v->bound, bound - 8);/@leaves the bound at
bnb/subproblem.c@99@s/node_new(m, v->bound, err)/node_new(m, side ? -100000 : v->bound, err)/@leaves the bound at
certify/derivation.c@1@s/text_add_span(&d->script, items);/& d->script.data[d->script.length - 1] ^= 1;/@may lose
certify/multipliers.c@1@s/    put_cuts(c, scale, &items);/& text_add(\&items, ",k9:0:3");/; s/if (items->failed || !leaf.*/if (word[0] == 'm' ? (bound = n->subproblem->visit->incumbent, false) : !leaf(\&n->derivation.piece, \&rest, \&bound, \&refusal))/@a cut has 2 literals
bnb/depth_first.c@rows@s/double rest = pricing_bound(&d->prices, p)/& - 400/@its step search leaves the bound at
END
}

@test "a solver with a fault in it gets no result past the checker" {
    plain_only
    qgen random -n 45 --density 0.25 --seed 4 --plain | awk '$1 == 7 && $2 == 7 { $3 = 5000 } 1' >in
    qgen knapsack -n 40 --density 0.3 >rows
    while IFS='@' read -r file nodes fault message; do
        sed "$fault" "$ROOT/lib/prove/$file" >faulty.c
        if cmp -s faulty.c "$ROOT/lib/prove/$file"; then return 1; fi
        cc -std=c11 -D_GNU_SOURCE -w -I"$ROOT/lib" -pthread -o faulty faulty.c "$BUILD/obj/tools/qbnb.o" \
            "$BUILD"/lib*.a -lcholmod -lopenblas -lz -lm -ldl
        options=(in --enumerate 2 --bound lowrank --nodes "$nodes")
        [ "$nodes" != rows ] || options=(rows)
        ./faulty "${options[@]}" --proof --no-heuristics --plain >out
        refuses 1 "the proof fails at node [0-9a-f]{16}: .*($message)" qcheck out
    done < <(faults)
}

@test "a proof that is larger than the memory allowed is checked and passed on" {
    plain_only
    {
        tiny
        echo 'proof unit=1 root=r'
        awk 'BEGIN {
            for (pad = ",p0:0:0"; length(pad) < 400000;) pad = pad pad
            for (k = 0; k < 100; k++) print "lemma node=r steps=branch,0:2/terms,0" pad ",p" k ":0:1/enumerate"
        }'
    } | with 'result status=limit bound=4 proof=r' >large
    /usr/bin/time -f %M -o peak qcheck --strict --plain large >out
    holds "$(wc -c <out) > 45e6 && $(cat peak) < 25000"
    TMPDIR=$PWD/none refuses 1 'cannot keep the proof in .*/none: .*set TMPDIR' qcheck large
}

@test "the regret of a study is checked by the proof of its worst scenario" {
    qgen random -n 40 --density 0.3 --seed 5 | qbnb | qdesign --worst-case --spread 30% >worst
    qbnb worst | qfit-surface >plain
    refuses 1 'not verified' qcheck --strict plain
    qbnb worst --proof | qfit-surface | qcheck --strict --plain >out
    agree "$(field regret value <out) $(field regret exact <out)" "$(field regret value <plain) yes"
    grep -v '^lemma' out >bad
    refuses 1 'not verified' qcheck --strict bad
}
