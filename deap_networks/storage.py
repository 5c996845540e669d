"""Fronts on disk: JSON that reads back whole, and CSV for spreadsheets."""

import json
import os
import warnings
from collections.abc import Iterable
from functools import partial
from pathlib import Path as FilePath
from typing import Any

import numpy as np

from .errors import InputError
from .pareto import Curve, Front
from .problems.stored import SOLUTION_KINDS, declare, decode, encode
from .runtime.writing import csv_text, write_atomically

FRONT_FORMAT = "deap-networks front"
FRONT_VERSION = 2
FRONT_STAMP = {"format": FRONT_FORMAT, "version": FRONT_VERSION}


def json_text(data: Any, lost: set[str] | None = None) -> str:
    """Compact JSON. The types that have no stored form join `lost`."""
    default = partial(encode, lost=set() if lost is None else lost)
    return json.dumps(data, default=default, separators=(",", ":"))


def _solutions_to_json(solutions: list[Any], packed: bool, lost: set[str]) -> Any:
    """Each under the name of its kind; or, for a kind that can ``pack`` them, all together."""
    kinds = {*map(type, solutions)}
    names = {kind: declare(kind) for kind in kinds if hasattr(kind, "from_json")}
    names = {kind: name for kind, name in names.items() if not name.startswith("class ")}
    for kind, name in names.items() if packed and len(kinds) == 1 else ():
        if hasattr(kind, "pack"):
            return {"kind": name, **kind.pack(solutions)}
    return [
        {"kind": names[type(one)], **one.to_json()}
        if type(one) in names
        else {"kind": "other", "value": encode(one, lost)}
        for one in solutions
    ]


def _solutions_from_json(data: Any) -> list[Any]:
    if isinstance(data, dict):  # a study of version 2 packed only routings, and did not say so
        return list(SOLUTION_KINDS[data.get("kind", "routing")].unpack(data))
    return [
        one["value"] if one["kind"] == "other" else SOLUTION_KINDS[one["kind"]].from_json(one)
        for one in data
    ]


def front_to_json(
    front: Front, solutions: bool = True, packed: bool = False, lost: set[str] | None = None
) -> dict[str, Any]:
    """A front as data for `json_text`. When `packed`, solutions list what they share once."""
    lost = set() if lost is None else lost
    curve: dict[str, Any] = {}
    if isinstance(front, Curve):
        curve["curve"] = {"whole": front.whole} | ({"lead": front.lead} if front.lead else {})
    within = {"tolerance": front.tolerance} if front.tolerance else {}
    return (curve | within) | {
        "objectives": front.objectives,
        "maximize": front.maximize,
        "units": front.units,
        "proven": front.proven,
        "method": front.method,
        "points": front.points.tolist(),
        "solutions": _solutions_to_json(front.solutions, packed, lost) if solutions else None,
    }


def front_from_json(data: dict[str, Any], solutions: bool = True) -> Front:
    """The front that `front_to_json` gave, from JSON read with `decode`."""
    stored = data["solutions"] if solutions else None
    return (Curve if "curve" in data else Front)(
        np.array(data["points"], dtype=float).reshape(-1, len(data["objectives"])),
        None if stored is None else _solutions_from_json(stored),
        data["objectives"],
        maximize=data["maximize"],
        units=data["units"],
        proven=data["proven"],
        tolerance=data.get("tolerance"),
        method=data["method"],
        **data.get("curve", {}),
    )


def cannot_store(lost: Iterable[str]) -> str:
    """Say which types have no stored form, and what does."""
    return (
        f"the solutions hold objects of type {', '.join(sorted(lost))}, which cannot be stored "
        "whole; use lists, sets, tuples, dicts, dataclasses or a class with to_json and from_json"
    )


def read_versioned(path: str | os.PathLike[str], kind: str, newest: int) -> dict[str, Any]:
    """A JSON file of ours, after a check of its format and version."""
    try:
        data = json.loads(FilePath(path).read_bytes())
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not valid JSON: {error}") from None
    if not isinstance(data, dict) or data.get("format") != kind:
        raise InputError(f"{path} is not a {kind}")
    if data.get("version") not in range(1, newest + 1):
        raise InputError(
            f"{path} has format version {data.get('version')!r}, and this release reads up to "
            f"{newest}; upgrade deap-networks"
        )
    return data


def save_front(front: Front, path: str | os.PathLike[str], *, solutions: bool = True) -> None:
    """Write a front as ``.json``, which `load_front` reads back, or as ``.csv``.

    Without `solutions`, only the points are written. JSON refuses solutions that it could not
    give back whole.
    """
    suffix = FilePath(path).suffix.lower()
    if suffix == ".json":
        lost: set[str] = set()
        data = FRONT_STAMP | front_to_json(front, solutions, lost=lost)
        if lost:
            raise InputError(f"{cannot_store(lost)}. A .csv, or solutions=False, saves the points")
        write_atomically(path, json_text(data, lost) + "\n")
        if lost:
            warnings.warn(f"node labels of type {min(lost)} were saved as text", stacklevel=2)
    elif suffix == ".csv":
        texts = (str(s) if solutions and s is not None else "" for s in front.solutions)
        rows = [[*point, text] for point, text in zip(front.points.tolist(), texts)]
        write_atomically(path, csv_text([[*front.objectives, "solution"], *rows]))
    else:
        raise InputError(
            f"cannot tell the format of {path}; end its name with .csv or .json. "
            f"dn.to_geojson writes a map, and dn.explore a page"
        )


def load_front(path: str | os.PathLike[str]) -> Front:
    """Read a front that `save_front` wrote as JSON. Nothing in the file is run."""
    data = read_versioned(path, FRONT_FORMAT, FRONT_VERSION)
    try:
        if data["version"] > 1:
            data = json.loads(FilePath(path).read_bytes(), object_hook=decode)
        return front_from_json(data)
    except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError) as error:
        raise InputError(f"{path} is damaged: {error!r}") from None
