"""The suites: they never change, their fronts are right, and their stored runs repeat."""

import gzip
import hashlib
import importlib
import inspect
import json

import numpy as np
import pytest

import deap_networks as dn
from deap_networks import algorithms
from deap_networks.course import SNIPPETS
from deap_networks.resources import shipped

from ..helpers import ROOT

FOLDER = shipped("data") / "suites"
each_suite = pytest.mark.parametrize("name", SNIPPETS)


def test_no_released_suite_has_changed_and_all_are_small():
    digests = {
        file.name: hashlib.sha256(gzip.decompress(file.read_bytes())).hexdigest()
        for file in FOLDER.iterdir()
    }
    assert json.loads((ROOT / "tests/stored/suites.json").read_text()) == digests
    assert sum(file.stat().st_size for file in FOLDER.iterdir()) < 5e6


@each_suite
def test_a_suite_runs_from_easy_to_beyond_the_tuned_toolbox(name):
    suite = dn.suite(name)
    assert len(suite.problems) >= 8 and suite.problems.keys() == suite.references.keys()
    assert {"generated"} < set(suite.table().origin)
    found = suite.results.medians("found").filter(like="tuned").max(axis=1)
    assert found.max() == 1 and found.min() < 0.9
    runs = suite.results.runs
    assert runs.evaluations.eq(suite.max_evals).all() and len(runs) == 60 * len(suite.problems)
    assert runs.hypervolume[runs.reference == "exact"].max() <= 1 + 1e-9


@each_suite
def test_the_proven_fronts_are_proven_again(name):
    suite = dn.suite(name)
    for label, front in suite.references.items():
        if front.proven and (name != "routing" or len(suite.problems[label].calls) < 16):
            again = suite.problems[label].exact_front()
            assert type(again) is type(front) and np.allclose(again.points, front.points, 1e-12, 0)


@each_suite
def test_a_stored_run_repeats_and_stands_beside_a_new_one(name):
    suite = dn.suite(name)
    label = list(suite.problems)[4]

    def again(problem, seed):
        return algorithms.nsga2(problem.tuned_toolbox(), max_evals=suite.max_evals, seed=seed)

    chosen = {label: suite.problems[label]}
    study = dn.compare(chosen, {"tuned nsga2": again}, runs=1, reference=suite.references)
    both = study.beside(suite, ["tuned nsga2", "paper"])
    assert both.contenders == ["tuned nsga2", "paper", "tuned nsga2 (stored)"]
    assert both.runs.hypervolume[11] == pytest.approx(both.runs.hypervolume[0], 1e-9)
    assert both.hits[11].tolist() == both.hits[0].tolist()


@each_suite
def test_every_instance_fits_its_snippet(name):
    snippet = importlib.import_module(f"deap_networks.snippets.{name}")
    wanted = inspect.signature(snippet.make_toolbox).parameters.values()
    for problem in dn.suite(name).problems.values():
        arguments = (getattr(problem, p.name) for p in wanted if p.default is p.empty)
        toolbox = snippet.make_toolbox(*arguments)
        if name == "multicast" and len(problem.graph) > 50:  # a run takes many seconds
            continue
        front = snippet.run(toolbox, ngen=1, seed=1, **{} if name == "routing" else {"mu": 4})
        assert tuple(weight > 0 for weight in front[0].fitness.weights) == problem.maximize
        if name in ("paths", "trees"):
            assert algorithms.paes(toolbox, max_evals=8, seed=1).evaluations == 8


def test_an_unfair_neighbour_is_pointed_out():
    suite = dn.suite("paths")
    chosen = {"grid-10": suite.problems["grid-10"]}
    contenders = {"a": lambda p, seed: algorithms.nsga2(p.paper_toolbox(), max_evals=100)}
    with pytest.warns(UserWarning, match="not a fair comparison"):
        dn.compare(chosen, contenders, runs=1, reference=suite.references).beside(suite)
    bare = {"a": lambda p, seed: contenders["a"](p, seed).front}
    with pytest.warns(UserWarning, match="were not counted"):
        dn.compare(suite, bare, runs=1).beside(suite)
    with pytest.raises(dn.InputError, match="not graded against"):
        dn.compare(chosen, contenders, runs=1).beside(suite)
    with pytest.raises(dn.InputError, match="did you mean 'paths'"):
        dn.suite("path")
