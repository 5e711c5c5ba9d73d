"""A dimod sampler that pipes a model to the installed qubopipe tools."""

import contextlib
import os
import random
import re
import shutil
import subprocess
from collections.abc import Hashable, Iterable, Sequence
from typing import IO, Any
from urllib.parse import unquote

import dimod
import numpy as np

__all__ = ["QubopipeError", "QubopipeSampler"]

Record = dict[str, str]
Command = list[str]


class QubopipeError(RuntimeError):
    """A tool is missing, or has failed. The text is the tool's own message."""


class QubopipeSampler(dimod.Sampler):
    """Searches with qtabu-goal and proves with qbnb. `tools` is their folder, if not on the PATH."""

    def __init__(self, tools: str | os.PathLike[str] | None = None) -> None:
        self._tools = tools

    @property
    def parameters(self) -> dict[str, list[str]]:
        return {name: [] for name in ("time_limit", "seed", "num_reads", "goal", "prove", "threads")}

    @property
    def properties(self) -> dict[str, Any]:
        return {}

    def sample(
        self,
        bqm: dimod.BinaryQuadraticModel | dimod.ConstrainedQuadraticModel,
        *,
        time_limit: float | None = None,
        seed: int | None = None,
        num_reads: int = 1,
        goal: float | tuple[float, float] | None = None,
        prove: bool = False,
        threads: int | None = None,
        **unknown: Any,
    ) -> dimod.SampleSet:
        """Returns up to `num_reads` distinct samples: the best, or those that meet the goal.

        A goal is an energy or an interval of energies. `info` has the status and the seed, and with
        `prove` a lower bound on the energy. Without `time_limit`, a seed always gives the same samples.
        """
        self.remove_unknown_kwargs(**unknown)
        if prove and goal is not None:
            raise ValueError("give goal or prove, not both: a proof is about the lowest energy")
        seed = random.randrange(2**31) if seed is None else seed
        searches = not prove or num_reads != 1
        search_share = 0.25 if prove else 1.0
        common = _options(seed=seed, threads=threads)
        commands = [["qread", "--inexact"]]
        if searches:
            aim = _options(interval=f"{goal[0]}:{goal[1]}") if isinstance(goal, Sequence) else _options(target=goal)
            limit = _options(time_limit=time_limit and time_limit * search_share)
            commands.append(["qtabu-goal", *_options(count=num_reads), *aim, *limit, *common])
        if prove:
            limit = _options(time_limit=time_limit and time_limit * (1 - search_share * searches))
            commands.append(["qbnb", *limit, *common])

        if isinstance(bqm, dimod.ConstrainedQuadraticModel):
            stream, samples = self._sample_constrained(bqm, commands)
        else:
            with bqm.to_file(ignore_labels=True) as file:
                stream = self._pipe(commands, file)
            bits = _bits(stream, bqm.num_variables)
            values = 2 * bits - 1 if bqm.vartype is dimod.SPIN else bits
            samples = dimod.SampleSet.from_samples_bqm((values, bqm.variables), bqm)
        samples = samples.truncate(num_reads) if len(samples) > num_reads else samples
        result = _records(stream, "result")[-1]
        samples.info.update(status=result["status"], seed=seed)
        if prove:
            samples.info["bound"] = float(result.get("bound", "inf" if result["status"] == "infeasible" else "-inf"))
        return samples

    def sample_cqm(self, cqm: dimod.ConstrainedQuadraticModel, **parameters: Any) -> dimod.SampleSet:
        """The same as sample(). The samples have the fields is_feasible and is_satisfied."""
        return self.sample(cqm, **parameters)

    def _sample_constrained(
        self, cqm: dimod.ConstrainedQuadraticModel, commands: list[Command]
    ) -> tuple[bytes, dimod.SampleSet]:
        names = _names(cqm.variables)
        named = cqm.relabel_variables(names, inplace=False)
        named.relabel_constraints(_names(cqm.constraints))
        with named.to_file() as file:
            stream = self._pipe(commands, file)
        bits = _bits(stream, int(_records(stream, "problem")[0]["variables"])).astype(np.int64)
        found = {r["name"]: bits[:, int(r["index"])] for r in _records(stream, "variable")}
        found |= {r["name"]: np.full(len(bits), float(r["value"])) for r in _records(stream, "constant")}
        for r in _records(stream, "integer"):
            found[r["name"]] = int(r["base"]) + bits[:, _numbers(r["bits"])] @ _numbers(r["weights"])
        values = np.zeros((len(bits), len(names)))
        for column, (label, name) in enumerate(names.items()):
            if name not in found:
                raise QubopipeError(f"variable {label!r} is continuous; only binary and integer ones are sampled")
            values[:, column] = 2 * found[name] - 1 if cqm.vartype(label) is dimod.SPIN else found[name]
        return stream, dimod.SampleSet.from_samples_cqm((values, cqm.variables) if len(values) else [], cqm)

    def _pipe(self, commands: list[Command], model: IO[bytes]) -> bytes:
        """The stream that the last command writes. qread takes all its input first, so nothing blocks."""
        with contextlib.ExitStack() as stack:
            steps: list[subprocess.Popen[bytes]] = []
            for name, *words in commands:
                program = shutil.which(name, path=self._tools)
                if program is None:
                    raise QubopipeError(f"{name} was not found; install qubopipe, or give its folder as tools=")
                before = steps[-1].stdout if steps else None
                step = subprocess.Popen([program, "-q", "--plain", *words], bufsize=0, stdin=before or subprocess.PIPE,
                                        stdout=subprocess.PIPE, stderr=subprocess.PIPE)  # fmt: skip
                steps.append(stack.enter_context(step))
                stack.callback(step.kill)
                if before:
                    before.close()
            assert steps[0].stdin and steps[-1].stdout
            with contextlib.suppress(BrokenPipeError), open(steps[0].stdin.fileno(), "wb", closefd=False) as pipe:
                shutil.copyfileobj(model, pipe)
            steps[0].stdin.close()
            stream = steps[-1].stdout.read()
            failed = [step for step in steps if step.wait() != 0]
            # A tool that fails takes its neighbours with it: the one before by SIGPIPE.
            messages = [step.stderr.read().decode(errors="replace").strip() for step in failed if step.stderr]
            if failed:
                causes = (message for message in messages if message and "Broken pipe" not in message)
                raise QubopipeError(next(causes, f"a tool ended with status {failed[-1].returncode}"))
            return stream


def _options(**values: object) -> Command:
    return [f"--{name.replace('_', '-')}={value}" for name, value in values.items() if value is not None]


def _names(labels: Iterable[Hashable]) -> dict[Hashable, str]:
    """Distinct names that a file can hold, and that the user will know in a message."""
    names = {label: label[:200] if isinstance(label, str) and label.isprintable() and label else ascii(label)[:200]
             for label in labels}  # fmt: skip
    if len(set(names.values())) == len(names):
        return names
    return {label: f"{k}:{name}" for k, (label, name) in enumerate(names.items())}


def _numbers(field: str) -> list[int]:
    return [int(word) for word in field.split(",")]


def _records(stream: bytes, kind: str) -> list[Record]:
    lines = (line.decode() for line in re.findall(f"\n{kind} (.*)".encode(), stream))
    return [{key: unquote(value) for key, value in (word.split("=", 1) for word in line.split(" "))} for line in lines]


def _bits(stream: bytes, n: int) -> np.ndarray:
    strings = dict.fromkeys(solution["x"] for solution in _records(stream, "solution"))
    return np.frombuffer("".join(strings).encode(), np.int8).reshape(len(strings), n) - ord("0")
