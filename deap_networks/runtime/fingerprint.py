"""Digests that tell whether a folder or a checkpoint holds the work now asked for."""

import dis
import functools
import hashlib
import inspect
import numbers
import re
import sys
import types
from array import array
from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from typing import Any

import numpy as np

RECORDING = {"append", "add", "extend", "STORE_SUBSCR"}


def data_digest(thing: Any) -> str:
    """A digest of a problem's data. Its functions are left to `code_digest`."""
    return _digest(_Walk(code=False).parts(thing))


def code_digest(thing: Any) -> str:
    """A digest of the functions in `thing`, with the settings that they read.

    It is a hint, not a proof: when it changes, the study repeats one stored run to see whether
    the change matters.
    """
    return _digest(_code_parts(thing))


def genes_digest(individual: Any) -> str:
    """A digest of an individual's genes, which is the same in any process."""
    return _digest(iter([_genes_text(individual, 0)]))


def _genes_text(thing: Any, depth: int) -> str:
    if isinstance(thing, np.ndarray | np.generic | array):
        thing = thing.tolist()
    if thing is None or isinstance(thing, str | bytes | numbers.Number):
        return repr(thing)
    if isinstance(thing, list | tuple) and {*map(type, thing)} <= {int, float, str}:
        return repr(list(thing))
    if depth > 8 or callable(thing):
        return str(getattr(thing, "__qualname__", type(thing).__name__))
    if isinstance(thing, Mapping):
        thing = list(thing.items())
    elif not isinstance(thing, Collection):  # such as a node of a program's tree
        names = {*getattr(thing, "__dict__", ()), *getattr(thing, "__slots__", ())} - {"fitness"}
        if not names:
            return re.sub("0x[0-9a-fA-F]+", "", repr(thing))
        thing = [getattr(thing, name, None) for name in sorted(names)]
    texts = [_genes_text(part, depth + 1) for part in thing]
    return f"[{', '.join(sorted(texts) if isinstance(thing, set | frozenset) else texts)}]"


def mentions(thing: Any, *names: str) -> bool:
    """Whether the functions in `thing` use any of these names."""
    return not {*map(repr, names)}.isdisjoint(_code_parts(thing))


def _digest(parts: Iterator[str]) -> str:
    digest = hashlib.sha256()
    for part in parts:
        digest.update(part.encode(errors="backslashreplace") + b"\0")
    return digest.hexdigest()[:20]


def _code_parts(thing: Any) -> Iterator[str]:
    """The user's functions and classes are each read once, however deep the calls go."""
    walk = _Walk(code=True)
    yield from walk.parts(thing)
    for own in walk.own:  # which grows meanwhile
        if isinstance(own, type):
            members = (vars(kind).items() for kind in own.__mro__ if not is_installed(kind))
            yield from walk.parts([m for items in members for m in items if _is_setting(*m)])
        else:
            yield from walk.parts(
                [own.__code__, own.__defaults__, own.__kwdefaults__, _settings(own)]
            )


def _is_setting(name: str, member: Any) -> bool:
    return callable(member) or not name.startswith("_")


class _Walk:
    def __init__(self, code: bool) -> None:
        self._code = code
        self._open: list[int] = []
        self.own: list[Any] = []

    def parts(self, thing: Any) -> Iterator[str]:
        if thing is None or isinstance(thing, str | bytes | numbers.Number):
            yield str(thing) if isinstance(thing, numbers.Number) else repr(thing)
        elif isinstance(thing, np.ndarray) and thing.dtype != object:
            data = thing.astype("<f8") if thing.dtype.kind in "biuf" else thing
            yield f"{data.shape} {hashlib.sha256(data.tobytes()).hexdigest()}"
        elif id(thing) not in self._open and len(self._open) < 12:
            self._open.append(id(thing))
            for piece in self._pieces(thing):
                yield from self.parts(piece)
            yield ")"
            self._open.pop()

    def _pieces(self, thing: Any) -> list[Any]:
        if isinstance(thing, Mapping):
            return list(thing.items())
        if isinstance(thing, set | frozenset):
            return sorted(_digest(self.parts(member)) for member in thing)
        if isinstance(thing, list | tuple | np.ndarray):
            return list(thing)
        if isinstance(getattr(type(thing), "identity", None), types.FunctionType):  # not NumPy's
            return [type(thing).__name__, thing.identity()]
        if callable(thing) or isinstance(thing, types.CodeType):
            return self._callable(thing) if self._code else []
        if isinstance(thing, types.ModuleType):
            return [thing.__name__]
        if self._code and isinstance(thing, property | functools.cached_property):
            return [thing.fget if isinstance(thing, property) else thing.func]
        if self._code and isinstance(thing, classmethod):
            return [thing.__func__]
        return [type(thing) if self._code else type(thing).__name__, _attributes(thing)]

    def _callable(self, thing: Any) -> list[Any]:
        if isinstance(thing, functools.partial):
            return [thing.func, thing.args, thing.keywords]
        if isinstance(thing, types.MethodType):
            return [thing.__func__, thing.__self__]
        if isinstance(thing, types.CodeType):
            return [thing.co_code, thing.co_names, thing.co_consts]
        if not isinstance(thing, type | types.FunctionType):
            name = getattr(thing, "__qualname__", None)
            inner = getattr(thing, "__wrapped__", None)  # behind a cache, or Numba
            return [name, inner] if name else [type(thing), _attributes(thing)]
        if is_installed(thing):
            return [thing.__qualname__, [] if isinstance(thing, type) else cells(thing)]
        if thing not in self.own:
            self.own.append(thing)
        return [self.own.index(thing)]


def is_installed(thing: Any) -> bool:
    """Whether a class, function or module is ours, Python's, or an installed package's."""
    name = thing.__name__ if isinstance(thing, types.ModuleType) else str(thing.__module__)
    if name.split(".")[0] in {"deap_networks", *sys.stdlib_module_names}:
        return True
    with suppress(TypeError, OSError):
        return "-packages" in inspect.getfile(thing)
    return False


def _attributes(thing: Any) -> dict[str, Any]:
    """An object's public state, less what it caches."""
    kind = type(thing)
    return {
        name: value
        for name, value in getattr(thing, "__dict__", {}).items()
        if (not name.startswith("_") or name in ("_adj", "_node"))
        and not isinstance(getattr(kind, name, None), functools.cached_property)
    }


def cells(function: types.FunctionType) -> list[Any]:
    """The values that a function closes over."""
    values = []
    for cell in function.__closure__ or ():
        try:
            values.append(cell.cell_contents)
        except ValueError:  # a variable that is not yet set
            values.append(None)
    return values


def _words(code: types.CodeType) -> list[str]:
    own = [*code.co_names, *(instruction.opname for instruction in dis.get_instructions(code))]
    inner = (const for const in code.co_consts if isinstance(const, types.CodeType))
    return own + [word for const in inner for word in _words(const)]


def _settings(function: types.FunctionType) -> list[Any]:
    """The outer values that a function reads.

    A function that stores into containers is taken to keep a log in them, so those are left out.
    """
    used = dict.fromkeys(_words(function.__code__))
    values = cells(function) + [function.__globals__[w] for w in used if w in function.__globals__]
    for value in values:  # which grows by what is read from the user's own modules
        if isinstance(value, types.ModuleType) and not is_installed(value):
            known = {id(v) for v in values if isinstance(v, types.ModuleType)}
            values += [v for v in map(vars(value).get, used) if id(v) not in known]
    if RECORDING.isdisjoint(used):
        return values
    return [value for value in values if not isinstance(value, list | dict | set)]
