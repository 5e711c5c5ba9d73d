#!/usr/bin/env python3
"""Samples the model on standard input, and writes a SampleSet. Needs `pip install dwave-samplers`.

Any other dimod sampler, such as one for a quantum annealer, can take this one's place.
"""

import json
import sys

import dimod
from dwave.samplers import SimulatedAnnealingSampler


def main() -> None:
    model = dimod.BinaryQuadraticModel.from_serializable(json.load(sys.stdin))
    samples = SimulatedAnnealingSampler().sample(model, num_reads=500, seed=1)
    json.dump(samples.to_serializable(), sys.stdout)


if __name__ == "__main__":
    main()
