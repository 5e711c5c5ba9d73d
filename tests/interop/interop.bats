#!/usr/bin/env bats
# Exchanges with the real libraries. `make test-interop` installs them.
load ../helpers

python() {
    echo "${QUBOPIPE_PYTHON:-$ROOT/build/venv/bin/python}"
}

# The libraries are installed without bytecode, and compiling them takes longer than a check.
run_python() {
    PYTHONDONTWRITEBYTECODE='' PYTHONPYCACHEPREFIX=$BUILD/bytecode "$(python)" "$@"
}

check() {
    run_python "$ROOT/tests/interop/$1.py" "$2"
}

@test "we read dimod's models, as JSON and COO" { check dimod_checks models_in; }
@test "dimod reads our bqm, coo and qbsolv files" { check dimod_checks models_out; }
@test "we read dimod's LP files, and it reads ours" { check dimod_checks lp; }
@test "we read dimod's samples, packed or not, of either model" { check dimod_checks samples; }
@test "we read SciPy's and NumPy's matrices" { check matrix_checks matrices_in; }
@test "SciPy and NumPy read our matrices" { check matrix_checks matrices_out; }
@test "Python reads our tables" { check matrix_checks tables; }
@test "we read HiGHS's LP and MPS files" { check solver_checks highs_in; }
@test "HiGHS reads our LP and MPS files" { check solver_checks highs_out; }
@test "we read SCIP's LP, MPS and OPB files, and its solutions" { check solver_checks scip_in; }
@test "SCIP finds the optimum of our LP and MPS files" { check solver_checks scip_out; }

@test "we read NumPy's and SciPy's binary files" { check python_checks arrays; }
@test "we read matrices and dicts as Python prints them" { check python_checks prints; }
@test "we read pandas' frames and series" { check python_checks frames; }
@test "we read networkx's edge lists" { check python_checks graphs; }
@test "we read dimod's binary files" { check python_checks dimod_files; }
@test "we read pandas' tables of samples with tuples for labels" { check python_checks sample_tables; }
@test "we read the solution files of SCIP, HiGHS, CPLEX and Gurobi" { check solution_checks solutions; }

@test "files that we do not read are refused by name, and the remedies work" {
    PATH=$(dirname "$(python)"):$PATH PYTHONPYCACHEPREFIX=$BUILD/pycache SEEDS=1 check python_checks refusals
}

@test "the sampler installs with pip, passes dimod's tests, and agrees with enumeration" {
    run_python -m pip install -q --disable-pip-version-check --no-compile --no-deps --no-build-isolation \
        --target site "$ROOT/examples/dimod-sampler"
    PYTHONPATH=site run_python "$ROOT/tests/interop/sampler_checks.py"
}

@test "the example's trip to a D-Wave sampler brings back good, feasible plans" {
    PYTHON=$(python) "$ROOT/examples/round-trip/run.sh" >report
    optimum=$(qbnb prepared.qst.gz | field result value | tail -1)
    best=$(field solution value <sampled.qst.gz | sed -n 1p)
    holds "$best <= $optimum && $best >= 0.85 * $optimum"
    same "$(field solution feasible <sampled.qst.gz | sed -n 1p)" yes
    agree "$(recomputed <sampled.qst.gz | cut -d ' ' -f 2)" "$(field solution value <sampled.qst.gz)"
    grep -q cinema_camera solutions.csv
    grep -q "$best" report
}
