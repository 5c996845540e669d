import dataclasses
import random

import pandas as pd
import pytest

import deap_networks as dn
from benchmarks.results import tally, verdict_table
from deap_networks.studies import PAPERS, paper, reproduce
from deap_networks.studies.declaration import Claim
from deap_networks.studies.reproduce import COMMON_COLUMNS, run_trials

from ..helpers import ROOT

each_paper = pytest.mark.parametrize("name", PAPERS)
KEY = ["experiment", "instance", "algorithm", "run"]


@each_paper
def test_stored_rows_recompute_from_their_seeds(name):
    trials, stored = paper(name).trials("full"), paper(name).stored_runs()
    assert len(stored) == sum(trial.runs * len(trial.contenders) for trial in trials)
    budget = 1_200_000  # evaluations
    for trial in random.sample(trials, min(len(trials), 10)):
        rows = stored[(stored.experiment == trial.experiment) & (stored.instance == trial.instance)]
        if rows.evaluations.max() > budget:
            continue
        budget -= rows.evaluations.max()
        one = dict([random.choice(list(trial.contenders.items()))])
        fresh, failures = run_trials([dataclasses.replace(trial, contenders=one, runs=1)])
        kept = stored.merge(fresh[KEY], on=KEY).drop(columns="seconds")
        assert not failures and len(kept) == 1
        kept = kept[[c for c in kept if not c.startswith("pooled_")]]  # they need every run
        if trial.reference is None:
            kept = kept.filter(["seed", "evaluations", "points", "final_points", "blend"])
        expected = kept.iloc[0].dropna().to_dict()
        assert fresh.iloc[0][list(expected)].to_dict() == pytest.approx(expected, abs=1e-6)


@each_paper
def test_the_docs_show_the_stored_verdicts(name):
    assert verdict_table(name) in (ROOT / "docs/replication.md").read_text()
    assert f"| {tally(name)} |" in (ROOT / "README.md").read_text()


@each_paper
def test_reproduce_writes_everything_and_resumes(name, tmp_path):
    done = reproduce(name, "lab", out=tmp_path)
    first = (tmp_path / "runs.csv").read_text()
    assert {*COMMON_COLUMNS, "hypervolume"} <= set(pd.read_csv(tmp_path / "runs.csv"))
    verdicts = pd.read_csv(tmp_path / "verdicts.csv")
    assert set(verdicts.verdict) <= {"holds", "partly", "does not hold"}
    assert (
        len(verdicts) == len(done.paper.claims)
        and not verdicts.evidence.str.contains(r"\bnan").any()
    )
    assert {file.stem for file in tmp_path.glob("figures/*.png")} == set(done.paper.figures)
    assert {file.stem for file in tmp_path.glob("tables/*.csv")} == set(done.paper.tables)
    reproduce(name, "lab", out=tmp_path)
    assert (tmp_path / "runs.csv").read_text() == first  # the times too, so nothing ran again
    with pytest.raises(dn.InputError, match="differs in its size"):
        reproduce(name, "full", out=tmp_path)


@pytest.mark.parametrize(
    ("parts", "verdict"), [((1, 1), "holds"), ((1, 0), "partly"), ((0, 0), "does not hold")]
)
def test_a_verdict_counts_the_parts_met(parts, verdict):
    assert Claim("", "", lambda runs: [(part, "") for part in parts]).judge(None)[0] == verdict


def test_verdicts_follow_the_runs():
    declared = paper("pangilinan-janssens")
    runs = declared.stored_runs()
    for sign, verdict in [(1, "holds"), (-1, "does not hold")]:
        changed = runs.assign(final_points=runs.final_points + sign * runs.generations)
        assert declared.verdicts(changed).verdict[0] == verdict
