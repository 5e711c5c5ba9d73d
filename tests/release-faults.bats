#!/usr/bin/env bats
# Goals, penalties and studies that release 0.1.0 wrote, in fixtures/release-0.1.0.
load helpers

@test "a stored claim that a fault may have touched brings a warning, and is not refused" {
    while IFS='|' read -r name warning; do
        stream=$STORED/$name.qst
        qcheck "$stream" >out 2>err
        same "$(grep -c warning err)" 1
        grep -q "warning: $warning" err
        qreport "$stream" | finds "Warning *${warning%% *} 0.1.0"
        if qcheck --strict "$stream" >out 2>err; then return 1; fi
        grep -q 'not verified: claims of a faulty release' err
    done <<'END'
goal-tolerance|qtabu-goal 0.1.0 let a huge term or a penalty
goal-expanded|qtabu-goal 0.1.0 let a huge term or a penalty
stop-at|qtabu-goal 0.1.0 let a huge term or a penalty
enough|qreduce-slack 0.1.0 called a weight enough
range-slack|qread 0.1.0 called the slack variable
study-gap|qfit-surface 0.1.0 could take a real gap
merged-studies|qmerge 0.1.0 mixed the records
END
}

@test "ordinary stored goals, penalties and studies are verified without a warning" {
    qcheck --strict "$STORED/ordinary.qst" >out 2>err
    same "$(cat err)" ""
    same "$(field penalty slacks <out)" 13
}
