"""Budgets, seeding, evaluation, logging and the archive: all that the loops share."""

from __future__ import annotations

import math
import random
import warnings
from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from typing import Any, Self, Unpack

import numpy as np
from deap import tools

from ..errors import InputError, check_count, suggest
from ..pareto.budget import Deadline, seeded
from .options import Limits, Options
from .record import Record
from .result import Result
from .slots import Slots

STALL = 1000
"""A run without `ngen` ends after so many generations in a row with nothing to evaluate."""
FULL_LOG = 100_000
"""After so many generations, the logbook keeps every hundredth and the last."""


class Run:
    """One run of a loop, used as a context manager.

    Parameters
    ----------
    toolbox
        Any DEAP toolbox.
    default_limits
        What stops the run when `options` names no limit.
    needs
        The slots that the loop calls, beside ``population`` and ``evaluate``.
    **options
        See `Options`.

    Notes
    -----
    Ctrl-C ends the ``with`` block with a warning, so the loop returns the best found so far.
    """

    def __init__(
        self,
        toolbox: Any,
        default_limits: Limits | None = None,
        needs: Iterable[str] = ("mate", "mutate"),
        **options: Unpack[Options],
    ) -> None:
        known = sorted(Options.__optional_keys__)
        for name in options:
            if name not in known:
                raise InputError(f"this loop has no option {name!r}{suggest(name, known)}")
        self.slots = Slots(toolbox, needs)
        self._options = options
        self._read_limits(default_limits or {"ngen": 100})
        self.record = Record(self.slots, options.get("halloffame"))
        self._stats = options.get("stats")
        self.logbook = tools.Logbook()
        self.logbook.header = ["gen", "nevals", "evals", "front"]
        self.logbook.header += self._stats.fields if self._stats is not None else []
        self.generation = -1
        self.evaluations = 0
        self.stopped_by = ""
        self._population: list[Any] = []
        self._counted = self._logged = self._idle = self._stale = 0
        self._bar: Any = None

    def _read_limits(self, defaults: Limits) -> None:
        given: dict[str, Any] = {k: self._options.get(k) for k in Limits.__optional_keys__}
        limits = {k: v for k, v in given.items() if v is not None} or dict(defaults)

        def count(name: str, least: int) -> float:
            return check_count(name, limits[name], least) if name in limits else math.inf

        self.ngen, self.max_evals = count("ngen", 0), count("max_evals", 1)
        self._max_stale = count("max_stale", 1)
        self._deadline = Deadline(limits.get("max_seconds"))
        self._timed = "max_seconds" in limits
        self._watched = self._timed or "max_stale" in limits

    def __enter__(self) -> Self:
        self._exits = ExitStack()
        self._exits.enter_context(seeded(self._options.get("seed")))
        if self._options.get("progress"):
            from tqdm.auto import tqdm

            self._bar = self._exits.enter_context(
                tqdm(total=100, leave=False, bar_format="{l_bar}{bar}| {elapsed}{postfix}")
            )
        return self

    def __exit__(self, kind: Any, error: Any, trace: Any) -> bool:
        self._exits.close()
        if not isinstance(error, KeyboardInterrupt) or not self.record.weights:
            return False
        self.stopped_by = "interrupt"
        warnings.warn(
            f"interrupted after {self.evaluations:,} evaluations; the result holds the best so far",
            stacklevel=3,
        )
        return True

    @property
    def spent(self) -> float:
        """The share used of whichever limit is nearest, from 0 to 1."""
        time = 1 - self._deadline.left / self._deadline.seconds if self._timed else 0.0
        generations = max(self.generation, 0) / max(self.ngen, 1)
        return min(1.0, max(generations, self.evaluations / self.max_evals, time))

    def _late(self) -> bool:
        """Whether just enough time is left to decode the result."""
        held = len(self.record.archive.items)
        decoding = self.record.decoding_seconds() * (held + min(held, len(self._population)))
        return self._deadline.passed or self._deadline.left < decoding

    def start(self, mu: int) -> list[Any]:
        """The first population, evaluated."""
        mu = check_count("mu", mu)
        given = self._options.get("population")
        population = [] if given is None else [self.slots.clone(member) for member in given]
        for member in population:  # its fitness may come from another problem
            if hasattr(member, "fitness"):
                del member.fitness.values
                vars(member).pop("part", None)
        if len(population) < mu:
            population += self.slots.population(mu - len(population))
        if not population or not all(hasattr(member, "fitness") for member in population):
            raise InputError("the population must be a list of individuals, each with a .fitness")
        self._population = self.evaluate(population)
        return self._population

    def immigrants(self, count: float) -> list[Any]:
        """About `count` new individuals, not yet evaluated."""
        return self.slots.population(round(count)) if round(count) else []

    def elites(self, count: int) -> list[Any]:
        """Copies of up to `count` members of the best front so far, for `evaluate` to complete."""
        members = self.record.archive.items
        copies = [*map(self.slots.clone, random.sample(members, min(count, len(members))))]
        for copy in copies:
            if vars(copy).pop("part", None) is not None:
                del copy.fitness.values
        return copies

    def vary(self, parents: Sequence[Any], cxpb: float, mutpb: float) -> list[Any]:
        """Copy the parents, cross neighbours and mutate, just as DEAP's ``varAnd`` does."""
        mate, chance, timed = self.slots.mate, random.random, self._timed
        offspring = list(map(self.slots.clone, parents))
        for i in range(1, len(offspring), 2):
            if chance() < cxpb and not (timed and self._late()):
                offspring[i - 1], offspring[i] = mate(offspring[i - 1], offspring[i])
                del offspring[i - 1].fitness.values, offspring[i].fitness.values
        for i, child in enumerate(offspring):
            if chance() < mutpb and not (timed and self._late()):
                offspring[i] = self._mutate(child)
        return offspring

    def child(self, first: Any, second: Any, cxpb: float, mutpb: float) -> Any:
        """One offspring of two parents, for loops that breed one at a time."""
        child = self.slots.clone(first)
        if random.random() < cxpb:
            child = self.slots.mate(child, self.slots.clone(second))[0]
            del child.fitness.values
        return self._mutate(child) if random.random() < mutpb else child

    def mutants(self, parents: Sequence[Any]) -> list[Any]:
        """An evaluated mutant of each of these evaluated parents, as far as the budget goes."""
        if len(parents) == 1:
            return self._evaluate_one(self._mutate(self.slots.clone(parents[0])), parents[0])
        return self.evaluate([self._mutate(self.slots.clone(parent)) for parent in parents])

    def _mutate(self, child: Any) -> Any:
        mutant = self.slots.mutate(child)
        if mutant is child or type(mutant) not in (tuple, list) or len(mutant) != 1:
            raise InputError("toolbox.mutate must end with: return (individual,)")
        del mutant[0].fitness.values
        return mutant[0]

    def evaluate(self, individuals: Sequence[Any]) -> list[Any]:
        """Evaluate and archive those without a fitness. Return all that have one afterwards.

        That is fewer than were given only when the budget ran out on the way.
        """
        if len(individuals) == 1 and not individuals[0].fitness.wvalues:
            return self._evaluate_one(individuals[0])
        fresh = [individual for individual in individuals if not individual.fitness.wvalues]
        kept = [] if len(fresh) == len(individuals) else self._already_evaluated(individuals)
        if len(fresh) > self.max_evals - self.evaluations:
            del fresh[int(self.max_evals) - self.evaluations :]
        if self._timed and self.generation >= 0 and self._late():
            fresh = []
        done = 0
        try:
            for individual, values in zip(fresh, self.slots.map(self.slots.evaluate, fresh)):
                _set_fitness(individual, values)
                done += 1
                if self._timed and self._late():
                    break
        finally:  # on Ctrl-C too, so that no finished evaluation is lost
            self.evaluations += done
            self._annotate(fresh[:done] + kept)
            self.record.add(fresh[:done], self.evaluations)
        if self.generation < 0:  # a population may come with fitnesses set
            self.record.add(kept, self.evaluations)
        if done + len(kept) == len(individuals):
            return list(individuals)
        return self._already_evaluated(individuals)

    def _evaluate_one(self, individual: Any, parent: Any = None) -> list[Any]:
        slots = self.slots
        if self.evaluations >= self.max_evals or (
            self._timed and self.generation >= 0 and self._late()
        ):
            return []
        if slots.map is map:
            _set_fitness(individual, slots.evaluate(individual))
        else:
            _set_fitness(individual, *slots.map(slots.evaluate, [individual]))
        self.evaluations += 1
        if slots.points or (slots.violation and slots.violation(individual) != 0):
            self._annotate([individual])
        elif slots.violation:
            individual.fitness.violation = 0.0
        self.record.add_one(individual, self.evaluations, parent)
        return [individual]

    @staticmethod
    def _already_evaluated(individuals: Sequence[Any]) -> list[Any]:
        return [individual for individual in individuals if individual.fitness.wvalues]

    def _annotate(self, individuals: list[Any]) -> None:
        """Note the violation and the points on each fitness. Cloning drops both."""
        if self.slots.violation:
            for individual in individuals:
                amount = self.slots.violation(individual)
                if amount != amount:
                    raise InputError("toolbox.violation returned NaN; it must return a number")
                individual.fitness.violation = amount
        if self.slots.points:
            for individual, points in zip(individuals, map(self.slots.points, individuals)):
                width = len(individual.fitness.weights)
                individual.fitness.points = np.asarray(points, dtype=float).reshape(-1, width)

    def next_generation(self, population: list[Any]) -> bool:
        """Log the generation that has just ended, and say whether there may be another."""
        generation, evals, logbook = self.generation + 1, self.evaluations, self.logbook
        self._idle = 0 if evals > self._counted else self._idle + 1
        self._stale = 0 if self.record.last_gain > self._counted else self._stale + 1
        self._population, self.generation, self._counted = population, generation, evals
        if self._watched or self._idle or generation >= self.ngen or evals >= self.max_evals:
            self.stopped_by = self._limit_reached()
        if generation < FULL_LOG or self.stopped_by or generation % 100 == 0:
            size = len(self.record.archive.items)
            row = {"gen": generation, "nevals": evals - self._logged, "evals": evals, "front": size}
            self._logged = evals
            if self._stats is None:
                logbook.append(row)
            else:
                logbook.record(**row | self._stats.compile(population))
            if self._bar is not None:
                self._bar.set_postfix(evaluations=evals, front=size, refresh=False)
                self._bar.update(int(100 * self.spent) - self._bar.n)
        return not self.stopped_by

    def _limit_reached(self) -> str:
        if self.generation >= self.ngen:
            return "ngen"
        if self.evaluations >= self.max_evals:
            return "max_evals"
        if self._timed and self._late():
            return "max_seconds"
        if self._stale >= self._max_stale:
            return "max_stale"
        return "stall" if self._idle >= STALL and self.ngen == math.inf else ""

    def result(self, held: Sequence[Any] | None = None) -> Result:
        """The result. `held` is the algorithm's own archive, if that is not its population."""
        return Result(
            front=self.record.front(),
            final_front=self.record.front_of(self._population if held is None else held),
            halloffame=self.record.halloffame(),
            population=self._population,
            logbook=self.logbook,
            evaluations=self.evaluations,
            stopped_by=self.stopped_by,
            history=self.record.history(),
        )


def _set_fitness(individual: Any, values: Any) -> None:
    try:
        individual.fitness.values = values
    except (TypeError, AssertionError):
        count = len(individual.fitness.weights)
        raise InputError(
            f"toolbox.evaluate returned {values!r}, but the fitness needs a tuple of {count} "
            f"number{'s' if count > 1 else ', such as (value,)'}"
        ) from None
