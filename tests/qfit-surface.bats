#!/usr/bin/env bats
load helpers

launch() {
    qdesign --lower "$ROOT/examples/launch-tactical.qst" --upper "$ROOT/examples/launch-strategic.qst" "$@"
}

# problems CONDITION: the problems of a plain stream whose number, k, meets an awk condition.
problems() {
    awk '/^qst/ { k++ } '"$1"
}

backwards() {
    awk '/^qst/ { k++ } { text[k] = text[k] $0 "\n" } END { while (k) printf "%s", text[k--] }'
}

# agrees SOLVED: the study of these scenarios is what study.awk makes of them.
agrees() {
    qfit-surface --plain --quiet "$1" >fitted
    awk -f "$ROOT/tests/study.awk" fitted "$1" >verdict
    same "$(sed '$d' verdict)" ""
    holds "$(cat verdict) > 25"
}

@test "shares, regrets and the surface agree with enumeration and an independent least squares" {
    for sense in max min; do
        qgen random -n 5 --density 0.7 --low -6 --high 6 --seed 4 --plain | sed "s/sense=max/sense=$sense/" >in.qst
        for design in "--spread 3" "--spread 70%" "--spread 3 --random 30"; do
            read -ra options <<<"$design"
            qdesign "${options[@]}" in.qst | qbnb --plain >solved
            agrees solved
            problems 'k != 1 && k != 7 && k != 20' <solved >incomplete
            agrees incomplete
        done
    done
}

@test "an offset that varies is an effect too" {
    tiny | with >lower.qst
    model max 3 10 '0 0 5' '0 1 -1' '1 1 -1' '1 2 2' '2 2 -1' | with >upper.qst
    qdesign --lower lower.qst --upper upper.qst | qbnb --plain >solved
    agrees solved
    grep -q '^effect low=0 high=10 ' fitted
}

@test "order, shards and other studies in the stream change nothing" {
    launch | qbnb --plain >solved
    qfit-surface --plain solved >expected
    backwards <solved | qfit-surface --plain | cmp - expected
    for k in 3 1 2; do launch --shard "$k/3" | qbnb; done | qfit-surface --plain | cmp - expected
    tiny | with | qdesign --spread 50% | qbnb --plain >other
    { problems 'k <= 9' <solved && cat other && problems 'k > 9' <solved; } | qfit-surface --plain >both
    cat expected <(qfit-surface --plain other) | cmp - both
    qcheck both >/dev/null
}

@test "missing, repeated, unproven and unsolved scenarios are said" {
    launch --plain >design
    qbnb design --plain >solved
    {
        problems 'k > 6' <solved
        problems 'k == 9' <solved
        problems 'k == 3' <design
        problems 'k >= 4 && k <= 6' <design | qtabu-goal --plain
    } | qfit-surface 2>err >fitted
    same "$(gzip -dc fitted | grep '^study' | cut -d ' ' -f 5-)" \
        "rows=64 solved=61 missing=2 repeated=1 unproven=3 unsolved=1 infeasible=0 improved=0"
    for remark in '2 of 64 scenarios are missing' '1 .* is repeated' '3 .* not proven optimal' '1 .* without a feasible'; do
        grep -q "$remark" err
    done
    qreport fitted | grep -F 'best known in'
}

@test "a scenario that its solver got wrong takes the better solution of another" {
    tiny | with | qdesign --spread 1% | qbnb --plain >solved
    { problems 'k > 1' <solved && problems 'k == 1 && !/^(solution|bound|result|end)/' <solved |
        with 'solution value=0 x=000' 'result status=optimal value=0'; } | qfit-surface 2>err >fitted
    grep -q '1 of 16 scenarios is solved better' err
    same "$(field robust share <fitted | xargs) $(field surface stderr <fitted) $(field study unproven <fitted)" "1 0 0 1"
}

@test "scenarios that cannot tell the effects apart give no surface" {
    launch | qbnb --plain >solved
    # In the first half the first range never varies; in the odd rows two ranges vary together.
    for part in 'k <= 32' 'k % 2' 'k <= 10'; do
        problems "$part" <solved | qfit-surface 2>err >fitted
        grep -q 'no surface' err
        same "$(gzip -dc fitted | grep -Ec '^(surface|effect)|fitted=')" 0
        [ -n "$(field robust x <fitted)" ]
    done
    refuses 1 'predict needs a surface' qfit-surface --predict solved fitted
}

@test "one range, or none, is a study too" {
    model max 1 3 '0 0 1' | with >in.qst
    same "$(qdesign --spread 2 in.qst | qbnb | qfit-surface --plain | grep -E '^(surface|effect)' | xargs)" \
        "surface constant=4.5 stderr=0 r2=1 effect i=0 j=0 low=-1 high=3 coefficient=1.5"
    model max 0 3 | with | qdesign --spread 5% 2>err | qbnb | qfit-surface | qreport >report
    grep -q 'no coefficient varies' err
    grep -q 'optimal in 100%' report
}

@test "what is no scenario, or no longer the one that was designed, is refused" {
    tiny | with >in.qst
    qdesign --spread 1 in.qst --plain >design
    qbnb design --plain >solved
    refuses 1 'in.qst:2: test is not a scenario' qfit-surface in.qst
    refuses 1 'put a solver such as qbnb after qdesign' qfit-surface design
    for case in 's/^1 2 7$/1 2 8/|not row 1 of its study' 's/row=2 /row=3 /|not row 3 of its study' \
        's/row=16 /row=17 /|row must be from 1' '/^box/d|keep all box records' 's/ranges=0:0/ranges=0:9/|expected ranges'; do
        sed "${case%|*}" solved >edited
        refuses 1 "edited:[0-9]+: .*${case#*|}" qfit-surface edited
    done
}

@test "infeasible solutions are no candidates, and infeasible scenarios are said" {
    tiny | with 'constraint name=c upper=1 terms=2' '1 1 1' '2 2 1' | qdesign --spread 1% --plain >design
    sed 's/^end/solution value=9 x=011\nsolution value=4 feasible=no x=111\nsolution value=3 x=101\nend/' design |
        qfit-surface --quiet >fitted
    same "$(field robust x <fitted) $(field robust share <fitted)" "101 1"
    sed 's/lower=-inf upper=1 /lower=3 /; s/^end/result by=hand status=infeasible\nend/' design | qfit-surface 2>err >fitted
    grep -q '16 of 16 scenarios are infeasible' err
    same "$(field robust x <fitted)" ""
    qreport fitted | grep -F 'none: the constraints cannot be met'
}

@test "predictions follow the surface, whatever the order of the variables, and warn outside the box" {
    # Both variables stay on throughout the box, so the optimum is the sum of the terms.
    model max 2 1 '0 0 10' '0 1 -4' '1 1 20' | with 'variable index=0 name=a' 'variable index=1 name=b' |
        qdesign --spread 10% | qbnb | qfit-surface -o fitted
    tiny | with | qdesign --spread 1 | qbnb | qfit-surface -o other
    for b in 21.5 25; do
        model max 2 3 "0 0 $b" '0 1 -4.4' '1 1 9' | with 'variable index=0 name=b' 'variable index=1 name=a'
    done >new.qst
    qfit-surface --predict new.qst other fitted --plain 2>err | grep '^prediction' | cut -d ' ' -f 4- >predicted
    same "$(cat predicted)" "estimate=29.1 lower=29.1 upper=29.1 simple=33.5 fixed=29.1 inside=yes
estimate=32.6 lower=32.6 upper=32.6 simple=37 fixed=32.6 inside=no"
    grep -q '1 of 2 models to predict lies outside the box' err
    refuses 1 'new.qst:2: this model has 2 variables' qfit-surface --predict new.qst other
}

@test "the upper estimate is three standard errors above, and covers random scenarios" {
    launch | qbnb | qfit-surface -o fitted
    qdesign --random 200 fitted | qbnb -o drawn
    qfit-surface --predict drawn fitted -o predicted
    for key in estimate upper actual simple; do field prediction "$key" <predicted >"$key.txt"; done
    same "$(paste {estimate,upper,actual,simple}.txt | awk -v error="$(field surface stderr <fitted)" \
        '($2 - $1 - 3 * error) ^ 2 < 1e-12 && $3 <= $2 && $3 <= $4' | wc -l)" 200
}

@test "in the example, the best choice for the average is not the most robust" {
    launch | qbnb | qfit-surface -o fitted
    same "$(field study rows <fitted) $(field robust x <fitted | head -n 1)" "64 110111010"
    same "$(all_points <fitted | sort -k 2,2gr | head -n 1)" "110011010 80"
    qreport fitted >report
    grep -Ex ' +Decision +open-cafe, web-shop, new-roaster, subscriptions, organic-range, advertising' report
    grep -F 'optimal in 40.6% of the scenarios, and at most 70 behind' report
    grep -E 'Average +choice 3 leads at the centre of the box, 80 against 75, but is optimal in 17.2%' report
    grep -F 'as the decision; without new-roaster' report
    grep -A 2 Effects report | grep -E 'open-cafe +-10 +25 +10.8594'
}

@test "bqp50 has the paper's counts, and the known greatest regrets" {
    need_data
    qread "$DATA/orlib/bqp50.txt" -o models.gz
    qdesign --spread 5% models.gz | qbnb | qfit-surface -o fitted
    same "$(field study solved <fitted | xargs)" "256 256 512 256 512 256 256 512 512 256"
    same "$(gzip -dc fitted | grep '^robust rank=1 ' | field robust share | awk '{ printf "%.0f\n", 100 * $1 }' | xargs)" \
        "75 100 100 100 70 100 52 75 85 30"
    same "$(qbnb models.gz | qdesign --spread 5% --worst-case | qbnb | qfit-surface | field regret value | xargs)" \
        "4.4 0 0 5.9 31.1 0 58.9 3.6 73.75 63.9"
}

@test "a constrained study has the optima that enumeration finds" {
    qgen knapsack -n 7 --density 0.5 | qdesign --spread 60% --widest 7 --plain >design
    for solver in qbnb qtabu-goal; do "$solver" design | qcheck | qfit-surface --quiet | field outcome value >"$solver.txt"; done
    capacity=$(field constraint upper <design | uniq)
    for k in $(seq 16); do
        problems "k == $k" <design | sed 's/^constraint .*terms=/objective sense=max offset=0 terms=/' | all_points |
            awk -v most="$capacity" '$3 <= most && $2 > best { best = $2 } END { print best }'
    done >expected
    same "$(paste expected qbnb.txt qtabu-goal.txt | awk '($1 - $2) ^ 2 + ($1 - $3) ^ 2 < 1e-9' | wc -l)" 16
}

# Exactly one of the first two variables is on. The third has this term.
either() {
    model max 3 0 '0 0 5' '1 1 5.01' "2 2 $1" |
        with 'constraint name=one lower=1 upper=1 terms=2' '0 0 1' '1 1 1' "${@:2}"
}

@test "a huge term that all candidates have, or none, hides no gap between them" {
    for huge in -3e13 3e12; do
        either $huge | qdesign --spread 0.25% | qtabu-goal | qfit-surface -q | qcheck >out
        # 5.0125 beats 4.997475 in a quarter of the corners, and 5.022525 beats 4.9875.
        same "$(field robust share <out | xargs)" "0.75 0.25"
        same "$(field robust regret <out | xargs)" "0.015025 0.035025"
    done
}

@test "a huge term hides no regret" {
    for huge in "-3e13 100" "3e12 101"; do
        read -r term x <<<"$huge"
        either "$term" "solution value=0 x=$x" | qdesign --spread 0.25% --worst-case >scenario
        qtabu-goal scenario | qfit-surface -q | qcheck >out
        same "$(field regret value <out)" 0.035025
        qfix scenario | qread --solutions <(echo "$x") | qfit-surface -q | qcheck >out
        same "$(field regret value <out) $(field regret exact <out)" "0 no"
    done
}
