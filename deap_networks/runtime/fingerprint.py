"""Digests that tell whether a folder or a checkpoint holds the work now asked for."""

import dis
import functools
import hashlib
import numbers
import re
import types
from array import array
from collections.abc import Collection, Iterator, Mapping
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
    return _digest(_Walk(code=True).parts(thing))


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
    return not {*map(repr, names)}.isdisjoint(_Walk(code=True).parts(thing))


def _digest(parts: Iterator[str]) -> str:
    digest = hashlib.sha256()
    for part in parts:
        digest.update(part.encode(errors="backslashreplace") + b"\0")
    return digest.hexdigest()[:20]


class _Walk:
    def __init__(self, code: bool) -> None:
        self._code = code
        self._open: list[int] = []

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
        return [type(thing).__name__, _attributes(thing)]

    def _callable(self, thing: Any) -> list[Any]:
        if isinstance(thing, functools.partial):
            return [thing.func, thing.args, thing.keywords]
        if isinstance(thing, types.MethodType):
            return [thing.__func__, thing.__self__]
        if isinstance(thing, types.CodeType):
            return [thing.co_code, thing.co_names, thing.co_consts]
        if isinstance(thing, type):
            return [thing.__qualname__]
        if not isinstance(thing, types.FunctionType):
            name = getattr(thing, "__qualname__", None)
            return [name] if name else [type(thing).__call__, _attributes(thing)]
        if "site-packages" in thing.__code__.co_filename or _is_ours(thing):
            return [thing.__module__, thing.__qualname__, cells(thing)]
        return [thing.__code__, thing.__defaults__, thing.__kwdefaults__, _settings(thing)]


def _is_ours(function: types.FunctionType) -> bool:
    return str(function.__module__).startswith("deap_networks.")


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
    if RECORDING.isdisjoint(used):
        return values
    return [value for value in values if not isinstance(value, list | dict | set)]
