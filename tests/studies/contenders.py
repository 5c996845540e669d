"""A small study that logs each run that it starts, for tests that stop it and resume."""

import time
from pathlib import Path

import pandas as pd

import deap_networks as dn
from deap_networks.problems import paths


def problem(seed=1):
    return paths.random_instance(40, 0.2, seed=seed)


def logged(log, pause=0.0):
    def make(loop):
        def contender(problem, seed):
            with open(log, "a") as file:
                file.write(f"{loop.__name__} {seed}\n")
            time.sleep(pause)
            return loop(paths.paper_toolbox(problem), mu=10, ngen=5, seed=seed)

        return contender

    return {loop.__name__: make(loop) for loop in (dn.algorithms.spea2, dn.algorithms.nsga2)}


def started(log):
    return Path(log).read_text().splitlines() if Path(log).exists() else []


def table(folder):
    """``runs.csv`` as text, times aside."""
    return pd.read_csv(Path(folder) / "runs.csv", dtype=str).drop(columns="seconds").to_csv()
