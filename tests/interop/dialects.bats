#!/usr/bin/env bats
# LP, MPS and OPB files with integers, quadratic rows and constants, to and from the real programs.
load ../helpers

check() {
    PYTHONDONTWRITEBYTECODE='' PYTHONPYCACHEPREFIX=$BUILD/bytecode \
        "${QUBOPIPE_PYTHON:-$ROOT/build/venv/bin/python}" "$ROOT/tests/interop/dialect_checks.py" "$1"
}

@test "dimod's constrained models, and their samples" { check dimod_cqm; }
@test "SCIP's integers and quadratic rows" { check scip; }
@test "SCIP's scaled OPB files" { check scip_opb; }
@test "HiGHS's integers" { check highs; }
@test "Gurobi's constants, names, ranges and lazy constraints" { check gurobi; }
@test "CPLEX's names, ranges, lazy constraints and user cuts" { check cplex; }
@test "GLPK's constants and ranges" { check glpk; }
