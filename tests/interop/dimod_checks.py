"""Exchanges with dimod and D-Wave's samplers."""

import json
from pathlib import Path

import dimod
import dimod.serialization.coo as coo
from dwave.samplers import TabuSampler

from models import aliases, close, random_model, read, records, run, same_model, tool, write


def energy(bqm, point, name_of=str):
    low = -1 if bqm.vartype is dimod.SPIN else 0
    return bqm.energy({v: point[name_of(v)] or low for v in bqm.variables})


def label_name(label):
    return json.dumps(label, separators=(",", ":")) if isinstance(label, tuple) else str(label)


def models_in(seed):
    vartype = ["BINARY", "SPIN"][seed % 2]
    bqm = dimod.generators.uniform(12, vartype, low=-5, high=5, seed=seed)
    labelled = bqm.relabel_variables({0: ("a", 1), 1: "größe 😀", 2: 77}, inplace=False)
    Path("theirs.json").write_text(json.dumps(labelled.to_serializable(), indent=seed % 3 or None, sort_keys=seed > 3))
    model = read("theirs.json")
    assert model.domain == vartype.lower()
    for point in model.points():
        close(model.value(point), energy(labelled, point, label_name))
    back = tool("qwrite", "--format", "bqm", stdin=tool("qread", "theirs.json"))
    assert dimod.BQM.from_serializable(json.loads(back)).is_almost_equal(labelled)

    text = coo.dumps(bqm.relabel_variables({3: 900}, inplace=False), vartype_header=True)
    Path("theirs.coo").write_text(text)
    model = read("theirs.coo")
    for point in model.points():
        close(model.value(point), energy(coo.loads(text), point))


def models_out(seed):
    model = random_model(seed, awkward=True)
    model.domain = ["binary", "spin"][seed % 2]
    sign = -1 if model.sense == "max" else 1
    bqm = dimod.BQM.from_serializable(json.loads(Path(write(model, "bqm")).read_text("utf-8")))
    assert bqm.vartype.name.lower() == model.domain
    for point in model.points():
        close(energy(bqm, point), sign * model.value(point))

    # dimod skips, without a word, any line whose number has an exponent.
    for format, spread in ("coo", True), ("qbsolv", False):
        model = random_model(seed, spread=spread)
        sign = -1 if model.sense == "max" else 1
        bqm = coo.loads(Path(write(model, format)).read_text(), vartype="BINARY")
        found = {(i, i): v for i, v in bqm.linear.items()} | {tuple(sorted(p)): v for p, v in bqm.quadratic.items()}
        assert found == {pair: sign * v for pair, v in model.terms.items()}


def lp(seed):
    model = random_model(seed, rows=4, awkward=True)
    sign = -1 if model.sense == "max" else 1
    path = write(model, "lp")
    cqm, original = dimod.lp.load(path), aliases(path)
    for point in model.points(200):
        sample = {v: (point | {"Constant": 1})[original.get(v, v)] for v in cqm.variables}
        close(cqm.objective.energy(sample), sign * model.value(point))
        assert cqm.check_feasible(sample) == model.feasible(point)

    model = random_model(seed, n=40, rows=3)
    x = list(dimod.Binaries(model.names))
    cqm = dimod.CQM()
    cqm.set_objective(dimod.quicksum(v * x[i] * x[j] for (i, j), v in model.terms.items()) + model.offset)
    for k, (lower, upper, row) in enumerate(model.rows):
        total = dimod.quicksum(v * x[i] for i, v in row.items())
        cqm.add_constraint(total == upper if k == 2 else total >= lower if k == 1 else total <= upper, label=f"r{k}")
    Path("theirs.lp").write_text(dimod.lp.dumps(cqm))
    same_model(read("theirs.lp"), model)


def bring_back(sampleset, stream, packed):
    Path("samples.json").write_text(json.dumps(sampleset.to_serializable(pack_samples=packed)))
    return records(tool("qread", "--solutions", "samples.json", stdin=stream), "solution")


def samples(seed):
    model = random_model(seed, n=70)
    vartype = ["BINARY", "SPIN"][seed % 2]
    points = model.points(5)
    sampleset = dimod.SampleSet.from_samples(points, "BINARY", energy=[0] * 5).change_vartype(vartype)
    found = bring_back(sampleset, model.stream(), packed=seed < 4)
    assert {s["x"] for s in found} == {"".join(str(p[name]) for name in model.names) for p in points}

    model = random_model(seed, rows=2, whole=True, awkward=True)
    stream = tool("qfix", stdin=tool("qreduce-slack", stdin=model.stream()))
    by_name = dimod.BQM.from_serializable(json.loads(tool("qwrite", "--format", "bqm", stdin=stream)))
    by_position = coo.loads(tool("qwrite", "--format", "coo", stdin=stream))
    for bqm in by_name, by_position:
        if bqm.num_variables == len(model.names) and bqm is by_position:
            continue  # such samples need --variables
        best = bring_back(dimod.ExactSolver().sample(bqm).truncate(3), stream, packed=seed < 4)[0]
        assert (best["feasible"], float(best["value"])) == ("yes", model.optimum())
    for solution in bring_back(TabuSampler().sample(by_name, num_reads=2, seed=seed), stream, packed=True):
        close(float(solution["value"]), model.value(dict(zip(model.names, map(int, solution["x"])))))


run(globals())
