"""The runs of a study on one problem: which are stored, which remain, and doing those."""

from __future__ import annotations

import json
import os
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING, Any

from ..algorithms.corrected import LOOPS, as_begun
from ..errors import InputError, check_count
from ..pareto import Front
from ..runtime.fingerprint import code_digest, data_digest, mentions
from ..runtime.seeds import check_seed
from ..runtime.writing import csv_text, write_atomically
from ..storage import FRONT_STAMP, front_to_json, json_text
from .folder import Folder, Memory, versions
from .outcome import AS_TEXT, Contender, Failure, Outcome, perform
from .own_data import doubts, own_digests
from .study import Study
from .workers import outcomes, progress_bar

if TYPE_CHECKING:
    import pandas as pd


def run_seed(seed: int, run: int) -> int:
    """The seed of a study's run. With seed 0, it is the run's number."""
    return (seed * 1_000_003 + run) % 2**31


def table_text(table: pd.DataFrame) -> str:
    """A table as CSV, with numbers cut to ten digits."""
    rows = table.astype(object).itertuples(index=False)
    cut = ([float(f"{v:.10g}") if isinstance(v, float) else v for v in row] for row in rows)
    return csv_text([list(table.columns), *cut])


class Plan:
    """One study's runs: which are done, and which remain."""

    def __init__(
        self,
        problem: Any,
        contenders: Mapping[str, Contender],
        runs: int,
        seed: int,
        reference: Any,
        out: str | os.PathLike[str] | None,
        solutions: bool = True,
        begin: bool = True,
    ) -> None:
        self.problem, self.contenders = problem, _checked(contenders)
        self.runs, self.seed = check_count("runs", runs), check_seed(seed) or 0
        self.reference, self._solutions = _checked_reference(reference, problem), solutions
        self._keys = [(name, run) for name in self.contenders for run in range(self.runs)]
        self.store: Folder | Memory = Memory() if out is None else Folder(out)
        self.done: set[tuple[str, int]] = set()
        self.failures: dict[tuple[str, int, int], Failure] = {}
        self.lost: set[str] = set()
        """The types in solutions that were stored as text."""
        if isinstance(self.store, Folder):
            self._open(self.store)
        if begin:
            self.begin()

    def _open(self, folder: Folder) -> None:
        names = list(self.contenders)
        study = {"problem": data_digest(self.problem), "seed": self.seed}
        before = folder.claim(study, ["runs", "runs.csv", "reference.json"])
        shared = code_digest([self.problem, versions()["deap-networks"]])
        code = {name: code_digest([self.contenders[name], shared]) for name in names}
        runs = max(self.runs, before["runs"]) if before else self.runs
        own = own_digests(self.problem)
        sure, unsure = doubts(self.problem, own, before.get("own")) if before else ([], [])
        if sure:
            hint = "; start the name with _ if that is only a counter" * (sure != ["graph"])
            raise folder.refusal(f"it differs in its problem ({', '.join(sure)}){hint}")
        stored = before["contenders"] if before else {}
        if unsure and not stored.keys() <= code.keys():
            raise folder.refusal(
                f"its problem may differ ({', '.join(unsure)}), which only its own contenders can "
                f"check; list {', '.join(map(repr, stored))} too"
            )
        for name, digest in ((name, stored[name]) for name in stored if name in code):
            dated = before and before["version"] < 3 and mentions(self.contenders[name], *LOOPS)
            if unsure or dated or digest != code[name]:
                self._confirm(folder, name, runs, unsure)
                code[name] = code_digest([self.contenders[name], shared])
        self.done = {key for key in self._keys if folder.get(*key, solutions=False)}
        study["names"] = sorted(stored | code)
        self._manifest = study, before, {"contenders": stored | code, "own": own, "runs": runs}

    def begin(self) -> None:
        """Mark the folder as this study's. Until now it has only been read."""
        if not isinstance(folder := self.store, Folder):
            return
        study, before, facts = self._manifest
        if self.reference is not None:
            if not before:  # the manifest goes first, since it is what marks the folder as ours
                folder.describe(study, None, **facts, reference=False)
            data = front_to_json(self.reference, self._solutions, lost=self.lost)
            write_atomically(
                folder.path / "reference.json", json_text(FRONT_STAMP | data, self.lost)
            )
        folder.describe(study, before, **facts, reference=self.reference is not None)

    def _confirm(self, folder: Folder, name: str, runs: int, unsure: list[str]) -> None:
        """Repeat one stored run if a contender looks changed, and all if the problem may be."""
        stored = filter(None, (folder.get(name, run, solutions=False) for run in range(runs)))
        given = contender = self.contenders[name]
        for old in islice(stored, None if unsure else 1):
            for contender in (given, partial(as_begun, given)):
                new = perform(self.problem, name, contender, old.seed, False)
                if not isinstance(new, Failure) and Outcome.from_text(new).same_as(old):
                    break
            else:
                cause = f"the code or settings of {name!r} have changed, and it"
                if unsure:
                    cause = f"its problem may differ ({', '.join(unsure)}), and {name!r}"
                raise folder.refusal(
                    f"{cause} no longer repeats its stored run with seed {old.seed}"
                )
        if contender is not given:
            self.contenders = {**self.contenders, name: contender}
            warnings.warn(
                f"{name!r} began in {folder.path} under the defaults of version 0.2, and goes on "
                "under them; for the corrected defaults, use a new folder",
                stacklevel=5,
            )

    def tasks(self) -> list[tuple[tuple[str, int], tuple[Any, ...]]]:
        """The key and the arguments of `perform` for each run still to do."""
        tasks = []
        for name, run in (key for key in self._keys if key not in self.done):
            contender, seed = self.contenders[name], run_seed(self.seed, run)
            tasks.append(((name, run), (self.problem, name, contender, seed, self._solutions)))
        return tasks

    def take(self, key: tuple[str, int], outcome: str | Failure) -> None:
        """Store a run's outcome."""
        if isinstance(outcome, Failure):
            self.failures[*key, run_seed(self.seed, key[1])] = outcome
        else:
            self.store.put(*key, outcome)
            self.done.add(key)
            if AS_TEXT in outcome:
                self.lost |= {*json.loads(outcome.rpartition(AS_TEXT)[2][:-1])}

    @property
    def finished(self) -> bool:
        """Whether every run has ended, well or badly."""
        return len(self.done) + len(self.failures) == len(self._keys)

    def report_failures(self) -> str:
        """How many runs failed, and how the first one did."""
        (name, _, seed), first = min(self.failures.items(), key=lambda item: item[0])
        count = f"{len(self.failures)} of {len(self._keys)} runs failed"
        return f"{count}; {name!r} with seed {seed} raised {first.error}"

    def study(self) -> Study:
        """Grade the finished runs, and write their table beside them."""
        finished = [key for key in self._keys if key in self.done]
        study = Study(self.store, finished, self.reference, self.failures)
        if isinstance(self.store, Folder):
            write_atomically(self.store.path / "runs.csv", table_text(study.runs))
        return study


def carry_out(
    plans: Iterable[Plan], total: int, jobs: int, scheduler: Any, progress: bool | None
) -> Iterator[Plan]:
    """Do the runs of several plans on one set of workers, and yield each plan as it finishes."""
    ready: list[Plan] = []
    with progress_bar(total, progress) as bar:

        def tasks() -> Iterator[tuple[tuple[Plan, tuple[str, int]], tuple[Any, ...]]]:
            for plan in plans:
                bar.update(len(plan.done))
                ready.extend([plan] if plan.finished else [])
                yield from (((plan, key), arguments) for key, arguments in plan.tasks())

        with closing(outcomes(tasks(), jobs, scheduler)) as stream:
            for (plan, key), outcome in stream:
                plan.take(key, outcome)
                bar.update()
                ready.extend([plan] if plan.finished else [])
                while ready:
                    yield ready.pop()
        yield from ready


def _checked(contenders: Any) -> dict[str, Contender]:
    if not isinstance(contenders, Mapping) or not contenders:
        raise InputError('contenders must be a dict, such as {"nsga2": lambda problem, seed: ...}')
    for name, contender in contenders.items():
        if not isinstance(name, str):
            raise InputError(f"a contender's name must be text, not {name!r}")
        if not callable(contender):
            raise InputError(
                f"the contender {name!r} must be a function of (problem, seed), "
                f"not {type(contender).__name__}"
            )
    return dict(contenders)


def _checked_reference(reference: Any, problem: Any) -> Front | None:
    """Refuse a wrong reference before the runs, and not after."""
    reference = getattr(reference, "front", reference)
    if reference is None:
        return None
    maximize = getattr(problem, "maximize", None)
    if not isinstance(reference, Front):
        reference = Front(reference, None, getattr(problem, "objectives", None), maximize=maximize)
    if len(reference) == 0:
        raise InputError("the reference front is empty, so nothing can be graded against it")
    if maximize is not None and tuple(maximize) != reference.maximize:
        raise InputError(
            f"the reference has the objectives {', '.join(reference.labels)}, which are not the "
            "problem's; grade against a front of the same problem"
        )
    return reference
