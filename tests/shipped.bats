#!/usr/bin/env bats
# The pipelines and workflows that come with the tools.
# shellcheck disable=SC2016 # awk expands these
load helpers
load pipeline

# twice PIPELINE SETTING...: runs it at -j 1 and -j 4, which must print and write the same. That is
# left in "printed" and results/. The sanitizers need only one of the two runs.
twice() {
    qpipe "$@" -j 4 --work-dir four >printed
    grep -q '<svg' "results/$1.html"
    if is_sanitized; then return; fi
    qpipe "$@" -j 1 --work-dir one out=first >printed-first
    cmp printed-first printed
    diff -r first results
}

# column HEADING: that column of the first printed table that has it.
column() {
    awk -v heading="$1" '$1 == "Model" { if (at) exit; for (k = 1; k <= NF; k++) if ($k == heading) at = k; next }
        at { print $at }' printed | xargs
}

last() {
    field "$@" | tail -n 1
}

@test "each shipped pipeline has a test here, a description and a line in the docs" {
    for file in "$ROOT"/pipelines/*.yaml; do
        name=$(basename "$file" .yaml)
        grep -Eq "^    twice $name( |\$)" "$BATS_TEST_FILENAME"
        grep -q "^| \`$name\` |" "$ROOT/pipelines/README.md"
        qpipe --list | grep -E "^$name +[A-Z]"
        qpipe "$name" --describe | grep -Fx '  out=${cwd}/results'
    done
    refuses 1 'did you mean the shipped pipeline robust' qpipe robsut
}

@test "solve finds the example's optimum, under a true bound" {
    twice solve
    same "$(last result value <results/solve.qst.gz)" 3706
    holds "$(last bound value <results/solve.qst.gz) > 3706"
    agree "$(qread "$ROOT/examples/portfolio.lp" --plain | grep '^[0-9]')" \
        "$(qread --format mqlib "$ROOT/examples/portfolio.sparse" --plain | grep '^[0-9]')"
}

@test "prove ends at the best value of D-Wave's annealing sampler" {
    qgen maxcut -n 50 --density 0.5 -o cut.gz
    gzip -dc cut.gz | awk '/^[0-9]/ && $1 != $2 { edges = edges "\n" ($1 + 1) " " ($2 + 1) " 1"; m++ }
        END { print 50, m edges }' >cut.txt
    twice prove model=cut.txt format=maxcut
    same "$(last result status <results/prove.qst.gz)" optimal
    same "$(last result value <results/prove.qst.gz)" 376
}

@test "diverse keeps spread out solutions near the best, whatever the sense and the sign" {
    twice diverse
    same "$(recomputed <results/diverse.qst.gz | awk '$2 >= 0.95 * 3706' | wc -l)" 10
    holds "$(last diversity min <results/diverse.qst.gz) >= 15"
    same "$(wc -l <results/diverse.csv)" 11
    for case in "Minimize 100 100 105" "Minimize -100 -100 -95" "Maximize -107 -105 -100"; do
        read -r sense offset lower upper <<<"$case"
        printf '%s\n' "$sense" "obj: a + 2 b + 4 c + $offset" Binary 'a b c' End | sed 's/+ -/- /' >m.lp
        qpipe diverse model=m.lp distance=1 >/dev/null
        agree "$(recomputed <results/diverse.qst.gz | cut -d ' ' -f 2 | sort -n | xargs)" "$(seq "$lower" "$upper" | xargs)"
    done
}

@test "constrained ends with the optimum of the constrained model" {
    twice constrained
    same "$(last result status <results/constrained.qst.gz)" optimal
    agree "$(last result value <results/constrained.qst.gz)" \
        "$(qread "$ROOT/examples/plan.lp" | enumerated_optimum)"
}

@test "robust gives the study of the plain pipe" {
    twice robust widest=16 spread=20%
    qread "$ROOT/examples/plan.lp" | qdesign --spread 20% --widest 16 | qbnb |
        qfit-surface | qcheck --plain | cmp - <(gzip -dc results/robust.qst.gz)
    grep -q 'greatest regret' printed
    sed '/<svg/q' results/robust.html | finds 'The most robust choice is optimal in'
}

@test "paper-goals counts what qtabu-goal finds for each goal" {
    twice paper-goals count=50 moves=300 best-moves=20000 goals=target=90%,interval=80%:85%
    best=$(column Best | cut -d ' ' -f 1)
    qgen random -n 500 -o m.gz
    for method in basic auto; do
        for goal in target=90% interval=80%:85%; do
            qtabu-goal m.gz --best-known "$best" --method $method "--$goal" --count 50 --moves 300
        done
    done | qhamming -o by-hand.gz
    agree "$(column Found)" "$(field goal found <by-hand.gz | xargs)"
    agree "$(column Most)" "$(field diversity max <by-hand.gz | xargs)"
}

@test "paper-slack saves bits as rho grows, and has value against time" {
    twice paper-slack at-most=24 weights=1000 moves=20000 timings=no
    # The capacity is 1262 and the limit 24: the bits that count to those in steps of 1, 10 and 100.
    same "$(column Slack-bits)" "- - 11 5 7 2 4 1"
    qpipe paper-slack at-most=24 weights=1000 rho=1 moves=2000 >/dev/null
    head -n 1 results/paper-slack.csv | grep 'value.*seconds'
}

@test "paper-continuous compares every penalty, and the descent never loses" {
    twice paper-continuous starts=8 boxes=project
    same "$(column Penalty)" "- p1 p2 p3 product min"
    awk 'NR == 2 { best = $5 } NR > 2 && ($4 > $5 || $6 != sprintf("%.2f", 100 * ($5 - best) / best)) { exit 1 }' printed
}

@test "paper-robust has a row for each model, and an estimate far nearer than the sum" {
    plain_only
    twice paper-robust trials=8
    same "$(column Scenarios)" "512 512 512"
    awk 'NR > 1 && NF == 9 && !($7 < 2 && $8 > 50) { exit 1 }' printed
}

@test "paper-robust gives the published numbers of scenarios on bqp50" {
    need_data
    qpipe paper-robust files="$DATA/orlib/bqp50.txt" format=orlib trials=1 -j 2 >printed
    same "$(column Scenarios)" "256 256 512 256 512 256 256 512 512 256"
    same "$(column Share | cut -d ' ' -f 2-4,6,8)" "1 1 1 1 0.75"
}

@test "paper-bounds starts cold and warm, and both trees prove the same optimum" {
    twice paper-bounds restarts=0
    same "$(column Start)" "cold cold cold cold cold cold warm warm warm"
    same "$(column Status)" "optimal optimal optimal optimal optimal optimal"
    agree "$(column Proven | cut -d ' ' -f 1-3)" "$(column Proven | cut -d ' ' -f 4-6)"
}

@test "the columns of a summary" {
    {
        tiny min | with 'r a=3 b=2' 'r a=5 b=-4' 'r a=1.23456 b=1' 's name=x%20y'
        tiny max | with 'r a=7 b=1' 'r a=2.46912 b=2'
    } | awk -f "$ROOT/pipelines/columns.awk" Model=problem.name L=r.a N=count:r.a G=above:r.a \
        O=over:r.a.b B=best:r.a.b S=s.name >printed
    diff printed - <<'END'
Model     L  N       G       O     B    S
test   1.23  3    0.00   99.49     5  x y
test   2.47  2  100.00  311.73  2.47    -
END
}

@test "installed, qpipe finds its tools and pipelines, and writes nothing beside them" {
    mkdir -p 'pre fix/bin' 'pre fix/share/qubopipe' home
    cp "$BUILD"/bin/{qpipe,qread,qtabu-goal,qhamming,qcheck,qwrite,qreport} 'pre fix/bin'
    cp -r "$ROOT/pipelines" "$ROOT/examples" 'pre fix/share/qubopipe'
    find 'pre fix' | sort >before
    ln -s '../pre fix/bin/qpipe' home/link
    (cd home && PATH=/usr/bin:/bin ./link diverse) | grep 'found 200 of 200'
    [ -s home/results/diverse.html ]
    find 'pre fix' | sort | cmp - before
}

@test "the step in awk counts right, and its records pass through the tools" {
    tiny | with 'solution value=4 x=011' 'solution value=1 x=001' 'solution value=3 x=101' \
        'solution value=2 x=100' | awk -f "$ROOT/examples/consensus.awk" | qcheck -o out.gz
    same "$(field consensus share <out.gz | xargs)" "0.5 0.25 0.75"
    qpipe "$ROOT/examples/consensus.yaml" count=1 >table.csv
    same "$(grep -c ',1$' table.csv)" 56
}

@test "the workflow in Make builds everything once" {
    plain_only
    make -f "$ROOT/examples/workflow.mk" -j 3
    same "$(last result status <proof/prove.qst.gz)" optimal
    same "$(wc -l <consensus.csv)" 121
    make -q -f "$ROOT/examples/workflow.mk"
}

# example N: the N-th pipeline in the manual.
example() {
    awk -v n="$1" '/^```/ { inside = /yaml/ && ++seen == n; next } inside' "$ROOT/docs/pipelines.md"
}

@test "the pipelines in the manual and the specification work" {
    plain_only
    mkdir models
    for name in plan.lp model.lp models/a.lp; do cp "$ROOT/examples/plan.lp" $name; done
    example 1 >study.yaml
    qpipe study.yaml | grep 'optimal by qbnb'
    qpipe study.yaml seeds=1..8 2>&1 | grep 'ran 7 of 12 jobs'
    example 2 | qpipe - -j 2
    same "$(last result status <proof.qst.gz)" optimal
    sed -n '/^    params/,/^$/p' "$ROOT/formats/pipeline.md" | qpipe -
    agree "$(last result value <best.qst.gz)" "$(last result value <proof.qst.gz)"
}
