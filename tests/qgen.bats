#!/usr/bin/env bats
load helpers

# The number and the sum of the entries in the upper triangle of Q.
checksums() {
    qgen palubeckis "$1" --plain | awk '/^[0-9]/ { count++; sum += $1 == $2 ? $3 : $3 / 2 } END { print count, sum }'
}

@test "p3000.1 has its published checksums" {
    same "$(checksums p3000.1)" "2241409 16079"
}

@test "all Palubeckis instances have their published checksums" {
    need_data
    [ -n "${QUBOPIPE_SLOW:-}" ] || skip "set QUBOPIPE_SLOW=1 to generate 200 million terms"
    while read -r name _ _ _ _ _ _ count sum; do
        same "$name $(checksums "$name")" "$name $count $sum"
    done < <(sed 1d "$DATA/palubeckis.tsv")
}

@test "a seed gives the same instance, and another seed another" {
    agree "$(qgen random --seed 4 --plain)" "$(qgen --kind random --seed 4 --plain)"
    [ "$(qgen random --seed 4 --plain | grep '^[0-9]')" != "$(qgen random --seed 5 --plain | grep '^[0-9]')" ]
}

@test "sizes and ranges are as asked" {
    for pairs in 0 20 3000 4950; do
        qgen random --pairs $pairs --low -3 --high 2 --plain | grep '^[0-9]' >terms
        same "$(cut -d ' ' -f 1,2 terms | sort -u | wc -l)" $((pairs + 100))
        same "$(cut -d ' ' -f 3 terms | sort -nu | xargs)" "-3 -2 -1 1 2"
    done
}

@test "the complete graph on 7 vertices has a maximum cut of 12" {
    same "$(qgen maxcut -n 7 --density 1 | qtabu-goal | field result value)" 12
}

@test "a knapsack holds half of its items' weight" {
    qgen knapsack -n 30 --plain >out
    agree "$(field constraint upper <out)" "$(sed '1,/^constraint/d' out | awk '{ sum += $3 } END { print int(sum / 2) }')"
}

@test "bad recipes are refused" {
    refuses 2 'name a kind' qgen sudoku
    refuses 2 'no Palubeckis instance "p1"' qgen palubeckis p1
    refuses 2 'takes no other options' qgen palubeckis p3000.1 --seed 2
    refuses 2 'only 45 pairs' qgen random -n 10 --pairs 46
    refuses 2 'other than 0' qgen random --low 0 --high 0
    refuses 1 'out of memory' qgen random -n 20000000 --density 1
}
