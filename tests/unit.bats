#!/usr/bin/env bats
# The C unit and property tests in unit/.
load helpers

@test "numbers read like strtod and round-trip" {
    "$BUILD/unit/numbers"
}

@test "the stored hashes keep their values" {
    "$BUILD/unit/hashes"
}

@test "the longest chain of jobs is counted as if each had a thread" {
    "$BUILD/unit/critical_path"
}

@test "a team of threads does each item once, and stops when it is cancelled" {
    "$BUILD/unit/team"
}

@test "the dense factorisation finds the least eigenvalue's sign, on any threads" {
    "$BUILD/unit/dense_factor"
}

@test "batch evaluation agrees with term-by-term sums" {
    "$BUILD/unit/evaluate"
}

@test "every kernel agrees with the portable one and with plain arithmetic" {
    "$BUILD/unit/kernels"
}

@test "the searches agree with enumeration" {
    "$BUILD/unit/search"
}

@test "elimination, contraction and populations agree with enumeration, on any threads and when cut short" {
    "$BUILD/unit/sparse_search"
}

@test "recovery finds planted rows, and its identity holds whatever it finds" {
    "$BUILD/unit/recovery"
}

@test "the searches of penalised models agree with enumeration" {
    "$BUILD/unit/penalised"
}

@test "the semidefinite kernels agree with plain loops" {
    "$BUILD/unit/sdp_kernels"
}

@test "fixings, bounds and proofs agree with enumeration, from an incumbent just below the optimum" {
    "$BUILD/unit/proofs" ${QUBOPIPE_SANITIZED:+100}
}

@test "searches, packings, penalties and fixings that are made up at random are refused or true" {
    "$BUILD/unit/forgeries" ${QUBOPIPE_SANITIZED:+200}
}

@test "expanded penalties equal factored ones, the automatic weight is enough, and Lemma 1 holds" {
    "$BUILD/unit/penalties"
}

@test "every solver's claims on constrained models hold at any rho and weight" {
    "$BUILD/unit/constraints" ${QUBOPIPE_SANITIZED:+150}
}

@test "with the size thresholds lowered, every solver's claims hold on every path" {
    "$BUILD/unit/paths" ${QUBOPIPE_SANITIZED:+120}
}

@test "knapsacks and covers agree with dynamic programming on both sides of each threshold" {
    "$BUILD/unit/knapsacks"
}

@test "every checkpoint of a run, on any threads, resumes to the optimum" {
    "$BUILD/unit/checkpoints"
}

@test "bounds by linear programs hold on every point, and an exception in Clp is an error" {
    "$BUILD/unit/lp"
}

@test "compound moves keep their structure, and searches on any threads agree with enumeration" {
    "$BUILD/unit/moves" ${QUBOPIPE_SANITIZED:+8}
}

@test "reductions, elimination, sweeps, regions and cycles agree with enumeration" {
    "$BUILD/unit/regions" ${QUBOPIPE_SANITIZED:+80}
}

@test "fixings from rows keep the optima" {
    "$BUILD/unit/row_rules"
}

@test "simulated bifurcation beats annealing on random pairs, gives way on uniform ones, and ignores threads" {
    "$BUILD/unit/bifurcation"
}

@test "a small network gets the very flow of a large one" {
    "$BUILD/unit/small_flow"
}

@test "zlib unpacks what is written, whichever coders have packed it" {
    "$BUILD/unit/deflate"
}
