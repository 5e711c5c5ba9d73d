# Bounds and proofs that use the rows.

load helpers

# A quadratic assignment of $1 items as an LP file or, with a weight $2, penalised in the same format.
assignment() {
    awk -v n="$1" -v w="${2:-0}" 'BEGIN {
        printf "Minimize\n obj: %d", 2 * n * w
        for (i = 0; i < n * n; i++) printf " - %d x%d\n", 2 * w, i
        print " + ["
        for (i = 0; i < n * n; i++) for (j = i + 1; j < n * n; j++) {
            a = int(i / n); b = int(j / n); p = i % n; q = j % n
            cost = a == b || p == q ? 2 * w : (a * 7 + b * b * 3) % 10 * ((p * q * 5 + p + q) % 9)
            if (cost) printf " + %d x%d * x%d\n", 2 * cost, i, j
        }
        print " ] / 2\nSubject To"
        for (r = 0; !w && r < 2 * n; r++) {
            printf " r%d:", r
            for (k = 0; k < n; k++) printf " + x%d", r < n ? r * n + k : k * n + r - n
            print " = 1"
        }
        print "Binary"
        for (i = 0; i < n * n; i++) print " x" i
        print "End"
    }' | qread --format lp
}

# The optimum of that, over all permutations.
best_assignment() {
    awk -v n="$1" '
        function place(b, sum,    q, a, more) {
            if (best != "" && sum >= best) return
            if (b == n) { best = sum; return }
            for (q = 0; q < n; q++) if (!used[q]) {
                more = 0
                for (a = 0; a < b; a++) more += (a * 7 + b * b * 3) % 10 * ((at[a] * q * 5 + at[a] + q) % 9)
                used[q] = 1; at[b] = q
                place(b + 1, sum + more)
                used[q] = 0
            }
        }
        BEGIN { place(0, 0); print best }'
}

# A field of the last record of a kind.
last_field() {
    field "$1" "$2" | tail -n 1
}

@test "a quadratic assignment is proven in a few nodes, with rows and penalised" {
    local best weight
    best=$(best_assignment 8)
    for weight in 0 400; do
        assignment 8 "$weight" | qbnb --enumerate 4 --nodes 10 | qcheck -q >out
        [ "$(last_field result status <out)" = optimal ]
        [ "$(last_field result value <out)" = "$best" ]
    done
}

@test "a split with rows in the relaxation joins to the optimum, whatever the threads" {
    assignment 6 >model
    qbnb model --no-heuristics --enumerate 2 --nodes 1 --split 2 >shares
    [ "$(field node bound <shares | wc -l)" -ge 2 ]
    qbnb shares --no-heuristics --enumerate 2 --threads 1 >one
    qbnb shares --no-heuristics --enumerate 2 --threads 3 >three
    cmp one three
    qmerge one | qcheck -q >out
    [ "$(last_field result status <out)" = optimal ]
    [ "$(last_field result value <out)" = "$(best_assignment 6)" ]
}

@test "qsdp-bound holds the rows, and qcheck refuses a certificate that is edited" {
    assignment 6 | qsdp-bound --plain >out
    qcheck -q out >/dev/null
    [ "$(last_field certificate test <out)" = matrix ]
    awk -v bound="$(last_field bound value <out)" -v best="$(best_assignment 6)" \
        'BEGIN { exit !(bound <= best && bound > 0.9 * best) }'
    local edit
    for edit in 's/ y=[^,]*/ y=-1e6/' 's/ products=[^ ]*//' 's/ products=/&-1e-30:x1:x8,/' \
        's/ products=/&-1e-30:x1:n2,/' 's/ products=/&0:u12:1,/' 's/ products=/&0:x0:1,/' \
        's/ products=/&0:x1,/' 's/ products=/&0,/' 's/test=matrix/test=terms/' 's/test=matrix/test=faith/'; do
        sed "/^certificate /$edit" out >edited
        run qcheck edited
        [ "$status" -eq 1 ]
        [[ $output == *"the certificate is not valid"* ]]
    done
    # These are always 0: two cells of one item, and an equation times anything.
    sed '/^certificate /s/ products=/&-1e-30:x1:x2,-1e-30:u0:n9,/; /^bound /d; /^result /d' out |
        qcheck -q >/dev/null
}

@test "a long knapsack gets its LP bound with a certificate, and a proof unasked" {
    plain_only
    # Items of profit 3 and weight 2 alternate with items of profit 4 and weight 3. All 1,500 of the
    # first fit, and 100 of the second; the last unit of room is worth 4/3 to the LP, and 1 by a swap.
    awk 'BEGIN {
        print "Maximize\n obj:"
        for (i = 0; i < 3000; i++) print " +", 3 + i % 2, "x" i
        print "Subject To\n room:"
        for (i = 0; i < 3000; i++) print " +", 2 + i % 2, "x" i
        print " <= 3301\nBinary"
        for (i = 0; i < 3000; i++) print " x" i
        print "End"
    }' | qread --format lp >model
    QUBOPIPE_THRESHOLDS=penalised-terms=0 qsdp-bound model | qcheck -q --plain >out
    [[ $(last_field bound value <out) == 4901.33333* ]]
    sed '/^certificate /s/ products=[^:]*/ products=1/' out >edited
    run qcheck edited
    [[ $output == *"its terms add up to more than y"* ]]
    qbnb model | qcheck -q >out
    [ "$(last_field result status <out)" = optimal ]
    [ "$(last_field result value <out)" = 4901 ]
}

@test "the LP refutes rows on wide integers that miss each other by one" {
    local most
    for most in 1e9 1e12; do
        printf '%s\n' Minimize ' obj: a + b' 'Subject To' ' r: a - b >= 1' ' s: 3 b - 3 c >= 1' ' t: c - a >= -1' \
            Bounds " a <= $most" " b <= $most" " c <= $most" General ' a b c' End |
            qread --format lp | qbnb --nodes 1 --no-heuristics | qcheck -q >out
        [ "$(last_field result status <out)" = infeasible ]
    done
}

@test "a large dense part gets a tree unasked if its plain bound is close" {
    qgen maxcut -n 36 --density 0.5 >model
    qbnb model --no-presolve >whole
    QUBOPIPE_THRESHOLDS=large-part=20 qbnb model --no-presolve 2>err | qcheck -q >out
    [ "$(last_field result status <out)" = optimal ]
    [ "$(last_field result nodes <out)" -gt 0 ]
    [ "$(last_field result value <out)" = "$(last_field result value <whole)" ]
    [ ! -s err ]
}

@test "an optimum of 0 is proven among real coefficients" {
    printf '%s\n' Minimize ' obj: 1234.56789012345678 a + 0.000123456789012345678 b + 0.00098765432109876543 c' \
        ' + [ -0.000765432109876543219 b * c ] / 2' 'Subject To' ' r: a + b + c <= 2' Binary ' a b c' End |
        qread --format lp | qbnb | qcheck -q >out
    [ "$(last_field result status <out)" = optimal ]
    [ "$(last_field result value <out)" = 0 ]
}

@test "bounds with rows hold against enumeration, with an incumbent one step from the optimum" {
    "$BUILD/unit/row_bounds"
}

@test "penalties count as rows only where no optimum breaks them" {
    "$BUILD/unit/exact_penalties"
}

# Eight transmitters choose among ten channels, and pay for each two that lie too close. With `best`,
# the optimum over all choices.
channels() {
    awk -v wanted="$1" '
        function cost(g, a, h, b) {
            return (a - b) ^ 2 < (1 + (g * 5 + h * 3) % 4) ^ 2 ? 1 + (g * g + 7 * h) % 9 : 0
        }
        function place(h, sum,    b, g, more) {
            if (best != "" && sum >= best) return
            if (h == 8) { best = sum; return }
            for (b = 0; b < 10; b++) {
                for (more = g = 0; g < h; g++) more += cost(g, at[g], h, b)
                at[h] = b
                place(h + 1, sum + more)
            }
        }
        BEGIN {
            if (wanted == "best") { place(0, 0); print best; exit }
            print "Minimize\n obj: ["
            for (i = 0; i < 80; i++) for (j = i - i % 10 + 10; j < 80; j++)
                if (c = cost(int(i / 10), i % 10, int(j / 10), j % 10)) printf " + %d x%d * x%d\n", 2 * c, i, j
            print " ] / 2\nSubject To"
            for (i = 0; i < 80; i++) print i % 10 ? "" : " g" i ":", "+ x" i, i % 10 == 9 ? "= 1" : ""
            print "Binary"
            for (i = 0; i < 80; i++) print " x" i
            print "End"
        }'
}

@test "one-hot groups with a small tree are proven without a matrix, also in shares and on any threads" {
    channels lp | qread --format lp | qtabu-goal --moves 2000 >model
    local best
    best=$(channels best)
    qbnb model --proof --no-heuristics --enumerate 2 --split 2 >shares
    qbnb shares --no-heuristics --enumerate 2 --threads 1 >one
    qbnb shares --no-heuristics --enumerate 2 --threads 3 | cmp - one
    qmerge one | qcheck --strict --plain >out
    same "$(last_field result status <out) $(last_field result value <out)" "optimal $best"
    finds '^lemma .*fix.*group' <out
    same "$(grep -c '^lemma .*matrix' out)" 0
    qbnb model --no-heuristics --enumerate 2 --split 2 | qbnb --no-heuristics --enumerate 2 | qmerge | qcheck -q >out
    same "$(last_field result status <out) $(last_field result value <out)" "optimal $best"
}

@test "the bound between groups holds against enumeration, with and without a proof" {
    "$BUILD/unit/groups"
}

@test "the search over sets and elimination with conflicts agree with enumeration" {
    "$BUILD/unit/packings"
}

@test "a cover by long cliques proves an independent set without a tree" {
    # Three cliques of 70, and edges between them that leave the first of each apart.
    awk 'BEGIN {
        for (i = 0; i < 210; i++) for (j = i + 1; j < 210; j++)
            if (int(i / 70) == int(j / 70) || (i % 70 != j % 70 && (i + j) % 50 == 0)) print i, j, -1
        for (i = 0; i < 210; i++) print i, i, 1
    }' | sort -n -k1,1 -k2,2 >terms
    { printf 'qst 1\nproblem variables=210\nobjective sense=max terms=%d\n' "$(wc -l <terms)" && cat terms && echo end; } >model
    qbnb model --proof --no-heuristics | qcheck --strict --plain >out
    same "$(last status <out) $(last value <out) $(last nodes <out)" "optimal 3 0"
    finds '^lemma .*steps=packing' <out
}

@test "a small penalised market split is proven at the root" {
    # Three equations on 26 variables, squared and added up. Every third variable at 1 solves them.
    awk 'BEGIN {
        for (r = 0; r < 3; r++) {
            for (d = i = 0; i < 26; i++) {
                a[i] = (seed = (seed * 75 + 74) % 65537) % 200
                d += i % 3 ? 0 : a[i]
            }
            offset += d * d
            for (i = 0; i < 26; i++) for (j = i; j < 26; j++) q[i, j] += i == j ? a[i] * (a[i] - 2 * d) : 2 * a[i] * a[j]
        }
        print "qst 1\nproblem variables=26\nobjective sense=min offset=" offset " terms=351"
        for (i = 0; i < 26; i++) for (j = i; j < 26; j++) print i, j, q[i, j]
        print "end"
    }' | qbnb --nodes 1 | qcheck -q >out
    same "$(last status <out) $(last value <out)" "optimal 0"
}
