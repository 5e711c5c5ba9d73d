#!/usr/bin/env bats
load helpers

# The coefficients of the first objective, a line for each problem.
coefficients() {
    gzip -dcf | awk '/^objective/ { on = 1 } /^constraint/ { on = 0 } on && /^[0-9]/ { line = line " " $3 }
        /^end/ { print substr(line, 2); line = "" }'
}

# named NAME...: closes the open stream after variable records with these names.
named() {
    local k=0 name records=()
    for name; do records+=("variable index=$((k++)) name=$name"); done
    with "${records[@]}"
}

@test "the design has the paper's counts, is orthogonal, and keeps effects apart from pairs" {
    for case in "1 2" "2 4" "3 8" "8 16" "9 32" "23 64"; do
        read -r ranges rows <<<"$case"
        qgen random -n 12 --density 1 | qdesign --spread 1 --widest "$ranges" -o design.gz
        agree "$(field scenario row <design.gz | xargs)" "$(seq "$rows" | xargs)"
        same "$(field scenario rows <design.gz | uniq)" "$rows"
        # Each product of one, two or three columns must add up to 0.
        same "$(coefficients <design.gz | awk -v d="$ranges" '
            NR == 1 { split($0, top) }
            { for (a = 1; a <= d; a++) s[a] = $a - top[a] + 1
              for (a = d + 1; a <= NF; a++) bad += $a != top[a]
              for (a = 1; a <= d; a++) { bad += s[a] ^ 2 != 1; sum[a] += s[a]
                for (b = 1; b < a; b++) { sum[a, b] += s[a] * s[b]
                  for (c = 1; c < b; c++) sum[a, b, c] += s[a] * s[b] * s[c] } } }
            END { for (k in sum) bad += sum[k] != 0; print bad }')" 0
    done
}

@test "a spread is relative or absolute, and gives short decimals" {
    model max 2 7 '0 0 23' '0 1 -0.3' '1 1 0' | with >in.qst
    same "$(qdesign --spread 5% in.qst | coefficients | sed -n '1p;3p' | xargs)" "24.15 -0.285 0 21.85 -0.315 0"
    same "$(qdesign --spread 0.1 in.qst | coefficients | sed -n '1p;5p' | xargs)" "23.1 -0.2 0.1 22.9 -0.4 -0.1"
    same "$(qdesign --spread ' 5 %' in.qst | field objective offset | uniq)" 7
}

@test "--widest varies the widest ranges and holds the others at their centres" {
    same "$(tiny | with | qdesign --spread 50% --widest 2 | coefficients | sort | xargs)" \
        "2 -2 -3 3 1 2 -2 -3 9 1 2 -6 -3 3 1 2 -6 -3 9 1"
}

@test "generators are matched by name, in either order, and a missing term is 0" {
    model max 3 1 '0 0 5' '0 1 -2' '2 2 9' | named a b c >lower.qst
    model max 3 4 '0 0 9' '1 1 3' '2 2 1' '1 2 -2' | named c b a >upper.qst
    qdesign --lower lower.qst --upper upper.qst --plain </dev/null >design
    same "$(field box ranges <design | uniq)" "-1:-1:1:4,0:0:1:5,1:1:0:3"
    same "$(coefficients <design | sed -n '1p;5p' | xargs)" "5 -2 3 9 1 -2 0 9"
    same "$(field objective offset <design | xargs)" "4 4 4 4 1 1 1 1"
    script -qec 'qdesign --lower lower.qst --upper upper.qst' /dev/null | finds '^scenario'
}

@test "generators that do not fit each other are refused" {
    tiny | named a b c >good.qst
    tiny | named a b d >renamed.qst
    tiny | named a b a >twice.qst
    tiny min | named a b c >min.qst
    model max 4 0 | with >larger.qst
    tiny | with 'constraint name=room upper=1 terms=1' '0 0 1' >room.qst
    sed 's/upper=1/upper=2/' room.qst >roomier.qst
    cat good.qst good.qst >two.qst
    refuses 1 'good.qst:2: the variable "c" is not in renamed.qst' qdesign --lower renamed.qst --upper good.qst
    refuses 1 'two variables are named "a"' qdesign --lower good.qst --upper twice.qst
    refuses 1 'differ in sense' qdesign --lower good.qst --upper min.qst
    refuses 1 'has 4 variables and the one in good.qst has 3' qdesign --lower good.qst --upper larger.qst
    refuses 1 'constraint "room" is not the same' qdesign --lower room.qst --upper roomier.qst
    refuses 1 'two.qst:.*found a second' qdesign --lower good.qst --upper two.qst
}

@test "bad usage is refused" {
    tiny | with >in.qst
    refuses 2 'say what is uncertain' qdesign in.qst
    for spread in -5% 5%% five nan 5,5 %; do refuses 2 'spread takes a percentage' qdesign --spread "$spread" in.qst; done
    for shard in 0/2 3/2 1 1/x; do refuses 2 'shard takes I/N' qdesign --spread 1 --shard "$shard" in.qst; done
    refuses 2 'go together' qdesign --lower in.qst
    refuses 2 'not both' qdesign --spread 1 --lower in.qst --upper in.qst
    refuses 2 'not both' qdesign --spread 1 --worst-case --random 3 in.qst
    refuses 2 'the whole input' qdesign --lower in.qst --upper in.qst in.qst
    refuses 1 'not a study' qdesign --random 3 in.qst
    refuses 1 'run a solver first' qdesign --spread 1 --worst-case in.qst
    refuses 1 'shard 20/20 is empty' qdesign --spread 1 --shard 20/20 in.qst
    refuses 1 'overflow' qdesign --spread 1e16 in.qst
}

@test "a design too large to be useful is refused at once with its size" {
    qgen random -n 1000 -o large.gz
    refuses 1 'too large.* 131072 scenarios.*--widest' qdesign --spread 5% large.gz
    same "$(qdesign --spread 5% --force --shard 131072/131072 large.gz | field scenario row)" 131072
}

@test "what was learned of the old coefficients is dropped, and the rest is kept" {
    qgen random -n 8 --density 0.4 | qfix | qsdp-bound | qbnb | qhamming --plain | sed '$d' |
        with 'constraint name=c upper=3 terms=1' '0 0 1' 'note by=me' \
            'penalty constraint=c weight=0 rho=1 slacks=0 enough=yes' | qdesign --spread 5% --random 1 --plain >one
    same "$(awk '/^[a-z]/ { print $1 }' one | sort -u | xargs)" \
        "box constraint end note objective penalty problem qst scenario step"
    same "$(field penalty enough <one)" ""
    qcheck one >/dev/null
}

@test "shards join up to the whole design" {
    tiny | with >in.qst
    for kind in --widest=4 --random=11; do
        qdesign --spread 5% "$kind" in.qst --plain >whole
        for k in 1 2 3; do qdesign --spread 5% "$kind" --shard "$k/3" in.qst --plain; done | sed 's| shard=./3||' | cmp - whole
    done
}

@test "random scenarios fill the box, and follow the seed" {
    model min 2 0 '0 0 100' '0 1 -1e-6' | with >in.qst
    qdesign --spread 10% --random 2000 in.qst | coefficients >drawn
    read -r least most mean tiny_ones < <(awk 'NR == 1 || $1 < a { a = $1 } $1 > b { b = $1 } { sum += $1 }
        $2 > -1.1e-6 && $2 < -0.9e-6 { inside++ } END { print a, b, sum / NR, inside }' drawn)
    holds "$least >= 90 && $least < 90.1 && $most <= 110 && $most > 109.9 && ($mean - 100) ^ 2 < 0.2 && $tiny_ones > 1990"
    qdesign --spread 10% --random 2000 in.qst | coefficients | cmp - drawn
    [ "$(qdesign --spread 10% --random 1 --seed 2 in.qst | coefficients)" != "$(head -n 1 drawn)" ]
}

@test "the worst case gives each point's greatest regret over all corners of the box" {
    for sense in max min; do
        for seed in 1 2; do
            qgen random -n 4 --density 1 --low -9 --high 9 --seed "$seed" --plain | sed "s/sense=max/sense=$sense/" >lower.qst
            awk -v seed="$seed" 'BEGIN { srand(seed) } /^[0-9]/ { $3 += int(9 * rand()) - 4 } 1' lower.qst >upper.qst
            { sed '$d' lower.qst && all_points <lower.qst | awk '{ print "solution value=" $2 " x=" $1 }' && echo end; } |
                qdesign --lower lower.qst --upper upper.qst --worst-case | qbnb | qfit-surface -o regrets.gz
            agree "$(paste -d ' ' <(field regret x <regrets.gz) <(field regret value <regrets.gz) | sort)" \
                "$(awk -f "$ROOT/tests/corners.awk" lower.qst upper.qst | sort)"
            same "$(field regret exact <regrets.gz | uniq)" yes
        done
    done
}

@test "infeasible solutions get no worst case" {
    tiny | with 'constraint name=c upper=1 terms=2' '1 1 1' '2 2 1' 'solution value=4 feasible=no x=011' \
        'solution value=2 x=100' | qdesign --spread 1 --worst-case 2>err >out
    same "$(field scenario x <out)" 100
    grep -q 'infeasible solutions get no worst case: 1 left out' err
}

@test "a signal ends the design early, as a whole stream" {
    qgen random -n 30 -o in.gz
    qdesign --spread 5% --random 1e9 in.gz -o out.gz &
    wait_for is_busy "$!"
    kill -TERM "$!"
    status=0
    wait "$!" || status=$?
    same "$status" 143
    same "$(gzip -dc out.gz | tail -n 1)" end
}
