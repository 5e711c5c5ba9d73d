"""The dimod sampler: dimod's own tests, and its answers beside enumeration."""

import os
import unittest
from pathlib import Path

import dimod
import dimod.testing
from qubopipe_dimod import QubopipeError, QubopipeSampler

from python_checks import random_cqm

sampler = QubopipeSampler()


@dimod.testing.load_sampler_bqm_tests(QubopipeSampler)
class DimodsOwn(unittest.TestCase):
    def test_api(self):
        dimod.testing.assert_sampler_api(sampler)


class Answers(unittest.TestCase):
    labels = [0, "0", ("a", (1, 2)), frozenset({1}), int, 2.5, "gas/stove", "", b"\0", object(), "größe"]

    def model(self, vartype):
        return dimod.generators.gnp_random_bqm(self.labels, 0.6, vartype, random_state=1)

    def test_the_best_samples_with_any_labels(self):
        for vartype in "SPIN", "BINARY":
            bqm = self.model(vartype)
            best = sorted(dimod.ExactSolver().sample(bqm).record.energy)[:5]
            for prove in False, True:
                samples = sampler.sample(bqm, num_reads=5, seed=1, prove=prove, threads=1)
                self.assertEqual(set(samples.variables), set(self.labels))
                self.assertEqual(len(samples), 5)
                for found, expected in zip(sorted(samples.record.energy), best):
                    self.assertAlmostEqual(found, expected)
            self.assertEqual(samples.info["status"], "optimal")
            self.assertAlmostEqual(samples.info["bound"], best[0])

    def test_goals_and_seeds(self):
        bqm = dimod.generators.randint(40, "BINARY", low=-9, high=9, seed=1)
        samples = sampler.sample(bqm, goal=(-30, -20), num_reads=7)
        self.assertEqual((len(samples), samples.info["status"]), (7, "goal-met"))
        self.assertTrue(all(-30 <= energy <= -20 for energy in samples.record.energy))
        self.assertEqual(sampler.sample(bqm, goal=(-30, -20), num_reads=7, seed=samples.info["seed"]), samples)
        self.assertEqual(sampler.sample(bqm, goal=-17).first.energy, -17)
        self.assertIn(sampler.sample(bqm, goal=-1e6, time_limit=0.02).info["status"], ("goal-missed", "limit"))

    def test_a_proof_that_is_cut_short_has_a_true_bound(self):
        samples = sampler.sample(dimod.generators.ran_r(1, 200, seed=1), prove=True, time_limit=0.05, threads=1)
        self.assertEqual(samples.info["status"], "limit")
        self.assertLess(samples.info["bound"], samples.first.energy)

    def test_constrained_models(self):
        for seed in range(6):
            cqm, optimum = random_cqm(seed)
            cqm.relabel_variables(dict(zip(cqm.variables, self.labels)))
            cqm.relabel_constraints(dict(zip(cqm.constraints, self.labels[3:])))
            for prove in False, True:
                best = sampler.sample_cqm(cqm, seed=seed, prove=prove, threads=1).first
                self.assertTrue(best.is_feasible and cqm.check_feasible(best.sample))
                self.assertAlmostEqual(best.energy, optimum)

    def test_an_infeasible_model(self):
        cqm = dimod.CQM()
        cqm.add_constraint(sum(dimod.Binaries("ab")) >= 3)
        samples = sampler.sample_cqm(cqm, prove=True)
        self.assertEqual(samples.info["status"], "infeasible")
        self.assertFalse(samples.record.is_feasible.any())

    def test_errors_carry_the_message(self):
        large = dimod.generators.ran_r(1, 300, seed=1)
        with self.assertRaisesRegex(QubopipeError, "qtabu-goal: .*--count"):
            sampler.sample(large, num_reads=0)
        with self.assertRaisesRegex(QubopipeError, "qread: .*NaN"):
            sampler.sample(large + float("nan"))
        with self.assertRaisesRegex(QubopipeError, 'qread: .*"flow" is continuous'):
            sampler.sample_cqm(dimod.CQM.from_quadratic_model(dimod.Real("flow", upper_bound=2)))
        with self.assertRaisesRegex(QubopipeError, "qread was not found"):
            QubopipeSampler(tools=Path.cwd()).sample(large)
        with self.assertRaises(ChildProcessError):
            os.waitpid(-1, os.WNOHANG)

    def test_parameters_of_other_samplers(self):
        with self.assertWarns(dimod.exceptions.SamplerUnknownArgWarning):
            self.assertEqual(sampler.sample_qubo({("a", "a"): -1}, num_sweeps=5).first.energy, -1)


unittest.main()
