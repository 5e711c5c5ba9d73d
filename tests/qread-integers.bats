#!/usr/bin/env bats
# Integers, quadratic rows, terms of any degree, and continuous variables that stand for something else.
load helpers

# lp TEXT: an LP file with a line break for each "~".
lp() {
    tr '~' '\n' <<<"$1~End"
}

# 5b + 8s - b^2 - 2s^2 + bs with b + s <= 5 is greatest, 20, at b = 3 and s = 2.
units() {
    lp "Maximize~ 5 bonds + 8 shares + [ - 2 bonds^2 - 4 shares^2 + 2 bonds * shares ] / 2~st~ budget: bonds + shares <= 5~Bounds~ ${1:--2} <= bonds <= 3~ shares <= 3~General~ bonds shares"
}

cubic() {
    echo 'min: -5 x1 x2 x3 +1 x1 +2 x2 ;'
}

optimum() {
    qread -q "$@" | qbnb | qcheck -q | last value
}

property() {
    command -v python3 >/dev/null || skip "needs python3"
    python3 -B "$ROOT/tests/integers.py" "$@"
}

@test "every solver agrees with enumeration over the user's variables" { property solvers 1 24; }
@test "solutions are distinct and apart in the user's variables" { property distances 1 12; }
@test "LP, MPS and QPLIB files give the model back" { property exports 1 12; }
@test "the optimum of an annealer's QUBO is the model's" { property annealer 1 4; }
@test "a study varies the user's coefficients" { property studies 1 3; }

@test "a report and a table have the user's variables alone" {
    units | qread | qbnb | qreport >report
    grep -Eq 'Chosen +bonds 3, shares 2$' report
    grep -q '2 variables (2 integer), 1 constraint' report
    cubic | qread | qbnb -o solved
    qreport solved | finds 'Chosen  *3 of 3 in the best solution: x1, x2, x3$'
    qwrite --table solution solved | finds ',x,x1,x2,x3$'
}

@test "missing bounds come from the rows, and one that does not is refused by name" {
    same "$(lp 'min~ 4 a + 7 b~st~ a + b = 1~General~ a b' | optimum)" 4
    same "$(lp 'max~ a + b~st~ b - a <= 2~ 3 a <= 20~General~ a b' | optimum)" 14
    same "$(lp 'min~ a + b~st~ [ a^2 + b^2 ] <= 25~Bounds~ a free~ b free~General~ a b' | optimum)" -7
    same "$(lp 'max~ a~st~ a <= 9~Bounds~ a <= 9007199254740991~General~ a' | qread | field problem variables)" 4
    lp 'min~ a~st~ a - b >= 1~ b - a >= 1~Bounds~ a <= 1e5~General~ a b' | qread -q | qbnb --nodes 50 | last status >out
    same "$(cat out)" infeasible
    lp 'min~ a~st~ a - b <= 1~General~ a b' >in
    refuses 1 'in:6: variable "a" is a general integer from 0 to inf, and no row bounds it' qread in
}

@test "decimals stay exact beside large bases and constants" {
    same "$(lp 'min~ a~st~ 0.1 a = 100.1~Bounds~ 1000 <= a <= 1003~General~ a' | optimum)" 1001
    same "$(lp 'min~ c~st~ 0.3 a - 0.9 b = -0.6~Bounds~ a = 1~ b = 1~Binary~ c' | optimum)" 0
}

@test "a continuous variable is taken only as a slack or as the objective" {
    local ab='Binary~ a b'
    same "$(lp "min~ - 2 a - 3 b~st~ a + b + 2 s = 1~Bounds~ s <= 0.5~$ab" | optimum)" -3
    same "$(lp "min~ - 2 a - 3 b + t~st~ - t + [ 4 a * b ] <= 0~Bounds~ t free~$ab" | optimum)" -3
    same "$(lp "max~ 2 t + 1~st~ 4 t - 6 a + 2 b = 2~$ab" | optimum)" 5
    same "$(lp "min~ t~st~ t + a - 2 b = 0.5~$ab" | optimum)" 0.5
    same "$(lp "min~ t~st~ t - a - 2 b >= 1~$ab" | optimum)" 1
    while read -r body; do
        lp "$body~$ab" >in
        refuses 1 'variable "t" is continuous' qread in
    done <<'END'
min~ t~st~ t + a - 2 b >= 0
max~ t~st~ t - a >= 0~Bounds~ t free
min~ a + t~st~ t + b = 1
min~ a~st~ t + b <= 1
min~ t~st~ t - a >= 0~ t - b >= 0~Bounds~ t free
END
}

@test "terms share their products" {
    awk 'BEGIN { printf "min:"; for (i = 3; i < 40; i++) printf " +1 x1 x2 x%d", i; print " ;" }' | qread >out
    same "$(field product factors <out)" 0,1
    awk 'BEGIN { printf "min: -1"; for (i = 1; i <= 300; i++) printf " x%d", i; print " ;" }' | qread >out
    same "$(field problem variables <out)" $((300 + 298))
}

@test "growth past a limit is refused" {
    awk 'BEGIN { print "min\n x0\nst\n ["; for (i = 0; i < 1000; i++) print " + x" i " * y" i
        print "] <= 1e19\nBounds"; for (i = 0; i < 1000; i++) print " x" i " <= 1e7\n y" i " <= 1e7"
        print "General"; for (i = 0; i < 1000; i++) print " x" i " y" i; print "End" }' >wide.lp
    refuses 1 'more products of bits than the limit of 500000' qread wide.lp
    lp 'min~ a~Bounds~ a <= 1e18~General~ a' >in
    refuses 1 '"a" .* past the limit of 52 bits' qread in
    lp 'min~ [ 2 a^2 - 4 a * b + 2 b^2 ] / 2~Bounds~ 1e9 <= a <= 1000000003~ 1e9 <= b <= 1000000003~General~ a b' >in
    refuses 1 'a term reaches 2\^53' qread in
}

@test "a table of monomials, in names or numbers, bits or spins" {
    same "$(printf '%s\n' a,b,c,-5 a,,,1 b,2 ,,,3 | optimum)" 1
    same "$(printf '%s\n' 'term;value' 'a*b*c;-5,5' 'a;1' | optimum)" -4.5
    same "$(printf '%s\n' i,j,k,value 0,1,2,5 0,,,1 1,2,,-2 | optimum --as ising)" -8
    printf '%s\n' i,j,k,value a,b,c,oops a,b,c,-5 >in
    refuses 1 'in:2: .*oops' qread in
    printf '%s\n' value,i,j,k -5,0,1,2 >in
    refuses 1 'in:1: .*make "value" the last column' qread in
}

@test "solutions come back in integers, and products follow from their factors" {
    units >units.lp
    printf '%s\n' shares,bonds 3,-2 2,3.0000001 1,9 >plans.csv
    same "$(qread units.lp --solutions plans.csv 2>err | qcheck | field solution value | xargs)" "20 -14"
    grep -q 'plans.csv:4: sample 3 has 9 for "bonds"' err
    printf '%s\n' shares,bonds 2,0.5 >plans.csv
    refuses 1 'plans.csv:2: expected a whole number for "bonds"' qread units.lp --solutions plans.csv
    for bits in 111 1110; do
        echo $bits >bits
        same "$(cubic | qread --solutions bits | field solution x)" 1111
    done
}

@test "a product has the compact penalty, with a weight from its own terms" {
    echo 'min: -5 x1 x2 x3 +100 x1 ;' | qread | qreduce-slack | qwrite -q --format csv >out
    same "$(sed 1d out | grep -v ',0$' | xargs)" "x1,x1,100 x1*x2,x1*x2,18 x1,x2,6 x1,x1*x2,-12 x2,x1*x2,-12 x3,x1*x2,-5"
}

@test "qcheck refuses an integer or a product that the rows do not enforce" {
    units | qread --plain >integers
    forged integers <<'END'
/^integer name=bonds/s/upper=3/upper=2/@no constraint holds the integer
s/weights=1,2,4/weights=1,2,3/@weights 1, 2, 4
s/bits=3,4/bits=2,3/@share none
s/integer name=shares/integer name=bonds/@"bonds" is called an integer
END
    cubic | qread | qreduce-slack --plain >products
    forged products <<'END'
s/factors=0,1/factors=0,2/@needs the constraints
s/factors=0,1/factors=0,3/@below its own index
s/(name=x1\*x2.3 .*)upper=1/\1upper=2/@needs the constraints
/^product/d;s/ enough=yes//@no product record
END
}

@test "joined models may differ in their products, but not in their integers" {
    cubic >one.opb
    echo 'min: +1 x1 ; +1 x2 x3 = 0 ;' >two.opb
    same "$(qread --join one.opb two.opb | qcheck | field product factors | xargs)" "0,1 1,2"
    same "$(optimum --join one.opb two.opb)" 0
    units >one.lp
    units -1 >two.lp
    refuses 1 'integer "bonds" is not in one.lp with the same bounds' qread --join one.lp two.lp
}

@test "a worst case is refused where an integer's coefficient varies" {
    units | qread | qbnb -o solved
    refuses 1 'integer "bonds" varies' qdesign --spread 5% --worst-case solved
}

@test "--inexact takes whole numbers past 2^53, and every claim says so" {
    printf '%s\n' '# vartype=BINARY' '0 0 -4000000000000000001' '1 1 -6e18' '0 1 9e18' >huge.coo
    refuses 1 'huge.coo:2: .*--inexact' qread huge.coo
    sed -i 2s/1$/0/ huge.coo
    refuses 1 '2\^53 or more.*--inexact' qread huge.coo
    sed -i 2s/0$/1/ huge.coo
    qread --inexact --minimize huge.coo 2>err | qbnb | qcheck -q -o solved
    same "$(last value <solved) $(last status <solved)" "-6e+18 optimal"
    holds "$(last inexact <solved) >= 1 && $(last inexact <solved) < 1e7"
    grep -q 'hold to within' err
    qreport solved | finds 'read with --inexact'
}

@test "constants, scales and remarks of SCIP, GLPK, Gurobi and CPLEX" {
    same "$(printf '%s\n' '*   Obj. scale       : -0.1' '*   Obj. offset      : -100' 'min: -20 x0 -35 x1;' '-1 x0 -1 x1 >= -1;' | optimum)" 13.5
    same "$(lp 'Minimize~ obj: - 2 a~\* constant term = 10 *\~Binary~ a' | optimum)" 8
    same "$(lp '\ LP format - for model browsing.~Minimize~ - 2 x-1 - 3 y~Subject To~Lazy Constraints 2~ x-1 + y <= 1~User Cuts~ y <= 0~Binaries~ x-1 y' | optimum)" -3
    printf '%s\n' NAME ROWS ' N obj' COLUMNS ' a obj -2' ' b obj 0 $ empty column' RHS ' r obj 10' BOUNDS ' BV s a' ' BV s b' ENDATA >body
    same "$(optimum body)" -12
    same "$(sed '1i* Format:     Free MPS' body | optimum)" 8
    sed '1i* ENCODING=ISO-8859-1' body | qread 2>&1 >/dev/null | finds 'negated'
}

@test "files for other solvers have no bare constant, no name like e1, and no OBJSENSE MIN" {
    lp 'min~ - 2 e1 + 10~Binary~ e1' | qread >model
    qwrite -q --format lp model >out.lp
    grep -Fq ' - 2 _e1 + 10 Constant' out.lp
    qwrite --format mps model >out.mps
    same "$(grep -c 'OBJSENSE\|RHS  *obj' out.mps || true)" 0
    for file in out.lp out.mps; do
        qread "$file" >back 2>err
        same "$(cat err)$(field variable name <back) $(field objective offset <back)$(field constant name <back)" "e1 10"
    done
}
