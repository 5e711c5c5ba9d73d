#!/usr/bin/env bats
# qcheck on goals, and on what results say of them.
load helpers

# Every whole number from 0 to 31 is the value of one point.
counting() {
    model max 5 0 '0 0 1' '1 1 2' '2 2 4' '3 3 8' '4 4 16' | with
}

@test "false counts, tags, tolerances and statuses of a goal that was met are refused" {
    counting | qtabu-goal --interval 3:12 --count 3 --min-distance 2 --plain >good
    forged good <<'END'
s/found=3/found=4/@more solutions found than wanted
s/found=3/found=2/@found=2, but 3 solutions claim it
s/(wanted|found|count)=3/\1=4/g@found=4, but only 3 solutions can count
s/(wanted|found)=3/\1=4/g@wanted=4, but its search had count=3
/^solution/d@found=3, but only 0 solutions can count
/^solution/p@must differ in at least 2
s/min-distance=2/min-distance=5/@must differ in at least 5
s/tolerance=0/tolerance=40/@tolerance 40, but its search allows at most 0
s/tolerance=0/tolerance=40/; s/version=[0-9.]*/version=0.1.0/@tolerance 40
s/lower=3/lower=13/@needs lower <= upper
/^goal/s/$/ ruled-out=range/@ruled out, but a solution has the value
/^goal/s/$/ closest=2/@closest value, but was also found
/^solution/s/$/ met=no/@says met=no, but it meets goal 1
/^goal/d@do not add up to what it wanted
/^result/s/count=3/count=2/@count=2, but its goals found 3
s/goal-met/goal-missed/@says goal-missed, but it has 3 of 3
/^result/s/ value=[0-9]*//@counts solutions, but it has no value
END
}

@test "a solution cannot name a goal that has no record" {
    tiny | with 'solution value=4 x=011 goal=2' 'goal id=1 objective=1 lower=0 upper=9' >in
    refuses 1 'in:9: the solution names goal 2' qcheck in
}

@test "a missed goal is verified by enumeration" {
    counting | qtabu-goal --interval 3:5 --count 9 --plain >good
    qcheck --strict good >/dev/null
    forged good <<'END'
s/goal-missed/goal-met/@says goal-met, but it has 3 of 9
/^solution value=4/d; s/(found|count)=3/\1=2/@missed a point that meets goal 1
s/upper=5/upper=6/@missed a point that meets goal 1
END
    counting | qtabu-goal --interval 0:31 --count 99 --min-distance 5 --plain >good
    qcheck --strict good >/dev/null
    forged good <<<'s/min-distance=5/min-distance=2/@missed a point that meets goal 1'
}

@test "a false closest value or reason for a miss is refused" {
    model max 2 0 '0 0 2' '1 1 6' | with | qtabu-goal --target 4,5,9 -q --plain >good
    forged good <<'END'
s/closest=[0-9]*/closest=4/@closest value meets the goal
s/closest=[0-9]*/closest=3/@no feasible point has the closest value 3
s/closest=[0-9]*/ruled-out=gcd/@gcd of the coefficients does not rule the goal out
s/ruled-out=gcd/ruled-out=range/@range of the coefficients does not rule
END
}

@test "a search without a goal cannot claim one, or solutions that it lacks" {
    counting | qtabu-goal --count 2 --plain >good
    forged good <<'END'
s/status=done/status=goal-met/@its search had no goal
/^solution value=30/d@count=2, but only 1 distinct
s/status=done/status=goal-met/; /^step/s/$/ stop-at=32/@does not reach 32
s/status=done/status=goal-missed/; /^step/s/$/ stop-at=31/@its value reaches 31
END
}

@test "what cannot be verified of a goal is named" {
    qgen random -n 30 | qtabu-goal --interval 100:400 --count 5 | qhamming --select 2 >in
    qcheck in 2>&1 >/dev/null | finds 'counts of solutions that a selection dropped'
    qgen random -n 30 | qtabu-goal --target 1001 --moves 3 >in
    refuses 1 'not verified: the closest value of a goal' qcheck --strict in
}

@test "honest chains of goals, selections, merges and designs pass" {
    for n in 10 30; do
        qgen random -n $n --density 0.5 --plain >start
        goal=(qtabu-goal --interval '0:150,100:inf' --count 6 --min-distance 3)
        "${goal[@]}" start >a
        "${goal[@]}" start --seed 2 >b
        "${goal[@]}" a --seed 3 >again
        qtabu-goal b --target 37 --count 900 --moves 3000 >missed
        qhamming again --select 2 >selected
        qmerge a b a again missed >merged
        qmerge selected missed selected | "${goal[@]}" | qhamming --select 4 >deep
        qdesign deep --spread 5% --widest 1 | "${goal[@]}" >scenarios
        for stream in again missed selected merged deep scenarios; do
            qcheck $stream >/dev/null
        done
    done
}
