#!/usr/bin/env bats
# qcheck on scenarios and on the findings of studies.
load helpers

# scenarios N OPTION...
scenarios() {
    qgen random -n "$1" --density 0.5 | qdesign --spread 90% --widest 3 "${@:2}"
}

@test "every figure of a study is worked out again, for both designs" {
    for design in --seed=1 --random=8; do
        scenarios 8 $design | qbnb | qfit-surface --plain >good
        qcheck --strict good >/dev/null
        for figure in study/{factors,unproven,improved} robust/{rank,scenarios,share,mean,regret} \
            robust/{mean-regret,centre,worst} frequency/{scenarios,share} outcome/{value,fitted} \
            surface/{constant,stderr,r2} effect/{low,high,coefficient}; do
            key=${figure#*/}
            echo "/^${figure%/*} /s/ $key=[^ ]*/ $key=7/@record states $key=7"
        done | forged good
        forged good <<'END'
s/missing=0/missing=1/@do not add up to 8
/^outcome row=8/d@states solved=8, but the study gives 7
/^outcome row=1/p@rising rows
s/choice=1/choice=99/@rank of no robust record
/^study/d@belongs to no study
/^study/p@one study only
s/solved=8/solved=7/; s/infeasible=0/infeasible=1/@rows are called infeasible
s/(ranges=[0-9]+:[0-9]+):[^:]*/\1:-999/@not the centre
END
    done
}

@test "an optimum of a scenario that is none is refused, and one too large to verify is named" {
    for n in 8 30; do
        scenarios $n | qtabu-goal --moves 0 | qfit-surface -q --plain >good
        forged good <<<'s/proven=no/proven=yes/; s/unproven=8/unproven=0/@nothing beats'
    done
    scenarios 30 | qbnb | qfit-surface >in
    refuses 1 'not verified: the optima of the scenarios' qcheck --strict in
}

@test "a false regret is refused" {
    model max 2 0 '0 0 10' '0 1 -30' '1 1 9' | with 'solution value=10 x=10' |
        qdesign --spread 10% --worst-case | qbnb | qfit-surface --plain >good
    qcheck --strict --plain good | finds '^regret row=1 value=0.9 exact=yes own=9 x=10 rival=01$'
    forged good <<'END'
s/value=0.9/value=0/@states value=0, but the study gives 0.9
s/value=0.9/value=0/; s/ rival=01//@nothing beats 9 .* has the value 9.9
s/ rival=01//@needs the rival
s/own=9/own=10/@states own=10
s/exact=yes/exact=no/@states unproven=0
s/exact=yes/exact=no most=0.5/@not at most 0.5
s/value=0.9 exact=yes/value=0 exact=no most=0.5/; s/ rival=01//@nothing beats 9.5
END
}

@test "a prediction that contradicts itself, the surface or the box is refused" {
    scenarios 8 --random 1 | qbnb >new
    scenarios 8 | qbnb | qfit-surface --predict new --plain >good
    refuses 1 'not verified: predictions' qcheck --strict good
    forged good <<'END'
/^prediction/s/upper=[^ ]*/upper=1/@states upper=1
/^prediction/s/simple=[^ ]*/simple=1/@fixing cannot loosen
/^prediction/s/simple=[^ ]*/simple=99999/@no model inside the box
/^prediction/s/actual=[^ ]*/actual=99999/@beyond a bound
/^surface/d@no surface
END
}

@test "a scenario must be the row that it names" {
    scenarios 8 --shard 1/8 --plain >good
    forged good <<'END'
s/ row=1 / row=2 /@not row 2 of its study
s/ row=1 / row=9 /@from 1 to rows=8
END
}

@test "partial, repeated, merged, selected and refitted studies pass" {
    qgen knapsack -n 9 | qdesign --spread 60% --widest 4 >all
    qgen knapsack -n 9 | qdesign --spread 60% --widest 4 --shard 2/3 >part
    qbnb part | qfit-surface -q >partial
    { qtabu-goal all --moves 2 && qbnb part && cat part; } | qfit-surface -q >mixed
    qbnb all | qmerge | qcheck | qfit-surface >whole
    qmerge whole whole | qhamming --select 1 | qbnb | qfit-surface >later
    qdesign whole --worst-case | qtabu-goal --moves 2 | qfix | qfit-surface -q >worst
    qdesign whole --random 9 --seed 5 | qbnb | qfit-surface --plain | grep -v '^frequency' >random
    for study in partial mixed whole later worst random; do
        qcheck $study >/dev/null
    done
}
