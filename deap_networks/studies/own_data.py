"""Digests of what a user has put into a problem: attributes, the graph, and code with its data."""

import dis
import functools
import hashlib
import numbers
import random
import types
from collections.abc import Iterator, Mapping
from typing import Any

import networkx as nx
import numpy as np

from ..networks import Network
from ..problems.base import Problem
from ..runtime.fingerprint import RECORDING, cells, is_installed

CODE = "its functions, or what they read"
Digests = dict[str, str | None]


def own_digests(problem: Any) -> Digests:
    """A digest for each of the user's own parts, by name. None marks one that cannot be read."""
    parts: dict[str, Any] = {}
    if not _is_library(type(problem)):
        ours = set(_set_by_us(type(problem))) - {"graph"}
        parts = {name: value for name, value in _state(problem).items() if name not in ours}
        parts[CODE] = [type(problem)]
    if isinstance(problem, Problem):
        functions = [part for part in _flat(problem.identity()) if callable(part)]
        parts |= {CODE: [*parts.get(CODE, ()), *functions]} if functions else {}
    digests: Digests = {}
    for name, part in parts.items():
        try:
            digests[name] = _Walk(problem).digest(part)
        except Exception:  # whatever a foreign object raises when it is asked for its state
            digests[name] = None
    return digests


def doubts(problem: Any, now: Digests, then: Digests | None) -> tuple[list[str], list[str]]:
    """The parts that show another problem, and those that only leave a doubt.

    Containers and private attributes may be caches, code may have been tidied, and a class with
    an ``identity`` of its own has said what matters. `then` is None for a folder of version 1 or 2.
    """
    if then is None:
        return [], [] if _is_library(type(problem)) else ["its own data, which were not recorded"]
    said = not _is_library(getattr(type(problem), "identity", Problem))
    changed = [name for name in now | then if now.get(name, "") != then.get(name, "")]
    unread = [name for name in now if now[name] is None and not said]
    sure = [
        name
        for name in changed
        if not (said or name == CODE or name.startswith("_"))
        and now.get(name)
        and then.get(name)
        and not isinstance(getattr(problem, name), dict | list | set)
    ]
    return sure, sorted({*changed, *unread}, key=lambda name: (name != CODE, name))


def _flat(parts: list[Any]) -> Iterator[Any]:
    for part in parts:
        yield from (
            part.values() if isinstance(part, dict) else part if type(part) is list else [part]
        )


def _is_library(thing: Any) -> bool:
    """Whether it is installed, and not another package's problem."""
    if Problem in getattr(thing, "__mro__", ()):
        return str(thing.__module__).startswith("deap_networks.")
    return is_installed(thing)


def _set_by_us(kind: type) -> Iterator[str]:
    """The attributes that our own base classes set. `Problem.identity` answers for those."""
    for base in filter(_is_library, kind.__mro__):
        for method in vars(base).values():
            if isinstance(method, types.FunctionType):
                steps = dis.get_instructions(method)
                yield from (step.argval for step in steps if step.opname == "STORE_ATTR")


def _state(thing: Any) -> dict[str, Any]:
    kind = type(thing)
    slots = [n for n in dir(kind) if isinstance(getattr(kind, n, 0), types.MemberDescriptorType)]
    return {
        name: getattr(thing, name, None)
        for name in [*getattr(thing, "__dict__", ()), *slots]
        if not isinstance(getattr(kind, name, None), functools.cached_property)
    }


class _Walk:
    """Digests everything that an object holds, to any depth, or raises."""

    def __init__(self, problem: Any) -> None:
        self._met: dict[int, tuple[Any, str]] = {id(problem): (problem, "the problem")}

    def digest(self, thing: Any) -> str:
        if thing is None or isinstance(thing, str | bytes | numbers.Number):
            return str(thing) if isinstance(thing, numbers.Number) else repr(thing)
        if id(thing) not in self._met:
            self._met[id(thing)] = thing, "itself"
            text = "\0".join(map(self.digest, _pieces(thing))).encode(errors="backslashreplace")
            self._met[id(thing)] = thing, hashlib.sha256(text).hexdigest()[:20]
        return self._met[id(thing)][1]


def _pieces(thing: Any) -> list[Any]:
    if isinstance(thing, np.ndarray):
        content = (
            thing.tolist() if thing.dtype.hasobject else hashlib.sha256(thing.tobytes()).digest()
        )
        return [thing.shape, str(thing.dtype), content]
    if isinstance(thing, nx.Graph):
        return [thing.is_directed(), thing.graph, dict(thing.nodes), dict(thing.edges)]
    if isinstance(thing, Network):
        return [thing.graph]
    if isinstance(thing, Problem):
        return [thing.identity(), _state(thing) if not _is_library(type(thing)) else None]
    if isinstance(thing, Mapping):
        return [part for item in thing.items() for part in item]
    if isinstance(thing, set | frozenset):
        return sorted(_Walk(thing).digest(member) for member in thing)
    if isinstance(thing, list | tuple):
        return list(thing)
    if isinstance(thing, types.ModuleType | random.Random | np.random.RandomState):
        return [getattr(thing, "__name__", "random")]
    return _code(thing) or _as_pickled(thing)


def _code(thing: Any) -> list[Any]:
    """The parts of a class, a function or what wraps one; nothing for anything else."""
    if isinstance(thing, type):
        own = [kind for kind in thing.__mro__ if not _is_library(kind)]
        members = (item for kind in own for item in sorted(vars(kind).items()))
        return [
            thing.__name__,
            *(m for m in members if not m[0].startswith(("__", "_abc")) or callable(m[1])),
        ]
    if isinstance(thing, types.CodeType):
        return [thing.co_code, thing.co_names, thing.co_consts]
    if isinstance(thing, types.FunctionType):
        if _is_library(thing):
            return [thing.__module__, thing.__qualname__]
        return [thing.__code__, thing.__defaults__, thing.__kwdefaults__, _read_by(thing)]
    if isinstance(thing, types.MethodType):
        return [thing.__func__, thing.__self__]
    if isinstance(thing, types.GetSetDescriptorType | types.MemberDescriptorType):
        return [thing.__name__]
    if isinstance(thing, property | functools.cached_property):
        return [thing.fget if isinstance(thing, property) else thing.func]
    return [thing.__wrapped__] if hasattr(thing, "__wrapped__") else []


def _as_pickled(thing: Any) -> list[Any]:
    """What pickling would keep of it."""
    parts = thing.__reduce_ex__(2)
    if isinstance(parts, str):
        return [parts]
    return [list(part) if isinstance(part, Iterator) else part for part in parts]


def _read_by(function: types.FunctionType) -> dict[str, Any]:
    """The outer values that a function reads, less the containers that it keeps a log in."""
    steps, outer = list(_steps(function.__code__)), function.__globals__
    names = [step.argval for step, _ in steps if step.opname == "LOAD_GLOBAL"]
    values = dict(zip(function.__code__.co_freevars, cells(function)))
    values |= {name: outer[name] for name in names if name in outer}
    stores = {start for step, start in steps if RECORDING & {step.opname, str(step.argval)}}
    logs = {str(step.argval) for step, start in steps if start in stores}
    for name, value in list(values.items()):
        if name in logs and isinstance(value, list | dict | set):
            del values[name]
        elif isinstance(value, types.ModuleType) and not _is_library(value):
            values[name] = [vars(value).get(str(step.argval)) for step, _ in steps]
    return values


def _steps(code: types.CodeType) -> Iterator[tuple[dis.Instruction, Any]]:
    """Each instruction, and where its expression starts: ``log.append`` starts with ``log``."""
    for step in dis.get_instructions(code):
        yield step, step.positions and step.positions[::2]
        if isinstance(step.argval, types.CodeType):
            yield from _steps(step.argval)
