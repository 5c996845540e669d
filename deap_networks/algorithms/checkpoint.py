"""A log of evaluations, which a restarted run replays.

A seeded run asks for the same individuals in the same order, so the log need hold no loop's state.
Its first line describes the run. Each other line has an individual's digest, and what it scored.
"""

import ast
import json
import math
import os
import random
import sys
import time
import warnings
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, Self

import numpy as np

from ..errors import InputError
from ..runtime.fingerprint import code_digest, data_digest, genes_digest
from ..runtime.seeds import check_seed, draws_since, generator_states, repeat_draws
from .slots import Slots, set_fitness

STAMP = {"format": "deap-networks checkpoint", "version": 1}


class Checkpoint:
    """Stands in for the slots' ``map``, ``violation`` and ``points`` while it is open.

    ``seed`` is the one given, or else the log's, or else a new one.
    """

    def __init__(self, path: Any, slots: Slots, seed: int | None) -> None:
        if not isinstance(path, str | os.PathLike):
            raise InputError(f"checkpoint must be a file's name, not {path!r}")
        self._path, self._slots, self.seed = Path(path), slots, check_seed(seed)
        self._map, self._violation, self._points = slots.map, slots.violation, slots.points
        bound = [
            *getattr(slots.evaluate, "args", ()),
            *getattr(slots.evaluate, "keywords", {}).values(),
        ]
        graphs = [thing for thing in bound if hasattr(thing, "adjacency")]
        self._problem = data_digest([slots.objectives, slots.problem(), graphs])
        self._evaluator = code_digest([slots.evaluate, slots.violation])
        self._entries: deque[dict[str, Any]] = deque()
        self._notes: dict[str, dict[str, Any]] = {}
        self._doubted, self._checked, self._sound = False, False, True
        self._count, self._synced = 0, 0.0

    def __enter__(self) -> Self:
        try:
            self._path.parent.mkdir(parents=True, exist_ok=True)
            self._file = self._path.open("a+b")
        except OSError as error:
            raise InputError(f"cannot write {self._path}: {error.strerror}") from None
        try:
            self._lock()
            self._read()
        except BaseException:
            self._file.close()
            raise
        slots = self._slots
        slots.map = self._results
        slots.violation = self._violation and self._noted("violation", self._violation)
        slots.points = self._points and self._noted("points", self._points)
        return self

    def __exit__(self, *_: Any) -> None:
        self._slots.map, self._slots.violation = self._map, self._violation
        self._slots.points = self._points
        self._file.close()

    def _lock(self) -> None:
        if sys.platform != "win32":
            import fcntl

            with suppress(OSError):  # some file systems have no locks
                try:
                    fcntl.lockf(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
                except (BlockingIOError, PermissionError):
                    raise InputError(f"another run is writing {self._path} now") from None

    def _refusal(self, reason: str) -> InputError:
        return InputError(
            f"{self._path} is not this run's checkpoint: {reason}. Nothing in it was changed; "
            "choose another file"
        )

    def _read(self) -> None:
        self._file.seek(0)
        *lines, torn = self._file.read().split(b"\n")
        self._whole: int | None = self._file.tell() - len(torn)
        opening = json.dumps(STAMP).encode()[:-2]
        if not (lines[0] if lines else torn + opening[len(torn) :]).startswith(opening):
            raise self._refusal("it is some other kind of file")
        if not lines:
            self.seed = random.getrandbits(31) if self.seed is None else self.seed
            self._write(
                STAMP | {"seed": self.seed, "problem": self._problem, "code": self._evaluator}
            )
            return
        head, *rest = (self._parsed(line, i) for i, line in enumerate(lines, 1))
        if head["version"] != STAMP["version"]:
            raise self._refusal(f"it has format version {head['version']}; upgrade deap-networks")
        if self.seed not in (None, head["seed"]):
            raise self._refusal(f"its seed is {head['seed']}, not {self.seed}")
        if head["problem"] != self._problem:
            raise self._refusal("it belongs to another problem")
        self.seed, self._entries = head["seed"], deque(line for line in rest if "genes" in line)
        known = [line["code"] for line in (head, *rest) if "code" in line]
        self._doubted = None not in known and self._evaluator not in known

    def _parsed(self, line: bytes, number: int) -> dict[str, Any]:
        wanted = (
            [{"version", "seed", "problem"}] if number == 1 else [{"genes", "values"}, {"code"}]
        )
        with suppress(ValueError):
            if isinstance(data := json.loads(line), dict) and any(
                map(set(data).issuperset, wanted)
            ):
                return data
        raise self._refusal(f"line {number} is damaged (the lines before it can be kept)")

    def _write(self, line: dict[str, Any]) -> None:
        try:
            if self._whole is not None:  # a line that was cut off goes only now
                self._file.truncate(self._whole)
                self._whole = None
            self._file.write(json.dumps(line).encode() + b"\n")
            self._file.flush()
            if time.monotonic() > self._synced + 1:
                os.fsync(self._file.fileno())
                self._synced = time.monotonic()
        except OSError as error:
            raise InputError(f"cannot write {self._path}: {error.strerror}") from None

    def _noted(self, name: str, function: Any) -> Any:
        def lookup(individual: Any) -> Any:
            notes = self._notes.get(genes_digest(individual), {})
            return notes[name] if name in notes else function(individual)

        return lookup

    def _results(self, evaluate: Any, individuals: Sequence[Any]) -> Iterator[Any]:
        """Like ``map``: the logged values while they last, and then new ones."""
        replayed = min(len(self._entries), len(individuals))
        yield from map(self._replay, individuals[:replayed])
        if fresh := individuals[replayed:]:
            if self._doubted:
                self._write({"code": self._evaluator})
                self._doubted = False
            for line in self._evaluated(fresh):
                self._sound &= math.isfinite(sum(line["values"]))
                if self._sound:  # else the run is about to raise, and a mended one must not
                    self._write(line)
                yield tuple(line["values"])

    def _evaluated(self, individuals: Sequence[Any]) -> Iterator[dict[str, Any]]:
        digests, states = [*map(genes_digest, individuals)], generator_states()
        results = self._map(self._slots.evaluate, individuals)
        for individual, digest, values in zip(individuals, digests, results):
            set_fitness(individual, values)
            line: dict[str, Any] = {"genes": digest, "values": [*map(_plain, values)]}
            if self._violation:
                line["violation"] = float(self._violation(individual))
            if self._points:
                line["points"] = np.asarray(self._points(individual), float).tolist()
            if genes_digest(individual) != digest:
                line["became"] = _literal(individual)
            if draws := draws_since(states):
                line["draws"], states = draws, generator_states()
            self._note(individual, line)
            yield line

    def _replay(self, individual: Any) -> tuple[Any, ...]:
        line, self._count = self._entries.popleft(), self._count + 1
        if line["genes"] != genes_digest(individual):
            raise self._refusal(
                f"its evaluation {self._count} is of another individual, so the loop, a setting "
                "or an operator differs, or draws from a generator that the seed does not govern. "
                "For a loop that plans ahead, as annealing does, the budget is such a setting"
            )
        if self._doubted and not self._checked:
            self._check(individual, line)
        if "became" in line:
            individual[:] = ast.literal_eval(line["became"])
        repeat_draws(line.get("draws", {}))
        self._note(individual, line)
        return tuple(line["values"])

    def _check(self, individual: Any, line: dict[str, Any]) -> None:
        """The evaluator looks changed, so spend one evaluation on seeing whether it is."""
        states, self._checked = generator_states(), True
        (again,) = self._evaluated([self._slots.clone(individual)])
        repeat_draws(states)
        if any(again.get(key) != line.get(key) for key in ("values", "violation", "points")):
            raise self._refusal(
                f"the evaluator has changed, and now gives {again['values']} where it gave "
                f'{line["values"]}. If that is only noise, set "code" to null in the first line'
            )
        warnings.warn(
            f"the evaluator looks changed since {self._path} was begun. One individual was "
            "evaluated again and scored the same, so the logged values are used; if others would "
            "score differently now, start another file",
            stacklevel=2,
        )

    def _note(self, individual: Any, line: dict[str, Any]) -> None:
        if notes := {name: line[name] for name in line if name in ("violation", "points")}:
            self._notes[genes_digest(individual) if "became" in line else line["genes"]] = notes


def _plain(value: Any) -> float:
    return value if isinstance(value, int) else float(np.asarray(value).item())


def _literal(individual: Any) -> str:
    """The genes that an evaluator has left behind, as text that reads back without running code."""
    with suppress(ValueError, SyntaxError):
        if isinstance(individual, list | np.ndarray):
            text = repr(
                individual.tolist() if isinstance(individual, np.ndarray) else [*individual]
            )
            ast.literal_eval(text)
            return text
    raise InputError(
        "toolbox.evaluate changes the individual in a way that a checkpoint cannot store; "
        "make that change in toolbox.mutate"
    )
