"""Tables as people save them: links, nodes and calls all come through here."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from functools import cached_property
from itertools import compress, zip_longest
from typing import Any

from ..errors import InputError, suggest
from . import numerals
from .files import decode, read_bytes
from .names import as_text
from .network import folded
from .rows import Grid, find_header, frame_grid, sheet_grid, text_grid

SOURCE = ("source", "from", "u", "origin", "tail", "src", "from node", "node1", "from node id")
TARGET = ("target", "to", "v", "destination", "head", "dst", "to node", "node2", "to node id")


class Table:
    """Named columns. A column is asked for by its aliases, in any letter case and spacing."""

    def __init__(
        self, name: str, grid: Grid, needed: Sequence[Sequence[str]], decimal: str | None = None
    ) -> None:
        self.name, self._separator, self._decimal = name, grid.separator, decimal
        start = find_header(grid.rows, needed)
        if start is None:
            raise _missing_column(name, grid.rows, needed)
        header, body = grid.rows[start], grid.rows[start + 1 :]
        self.header = [
            "" if cell is None else " ".join(as_text(cell).lower().split()) for cell in header
        ]
        self.header[0] = self.header[0].lstrip("#% ")
        self._rows = range(grid.first + start + 1, grid.first + len(grid.rows))
        if set(map(len, body)) != {len(header)}:
            body = self._squared(body, grid.separator != "sheet")
        self._columns = [_stripped(column) for column in zip(*body)] or [[] for _ in header]
        self._drop_spare_rows(_stripped(header), self.find(needed[0]))
        self._keys = [self.find(aliases) for aliases in needed[:2]]
        for column in filter(None, self.header):
            if self.header.count(column) > 1:
                raise InputError(f"{name} has two columns called {column!r}; rename one")

    def _squared(self, body: list[Any], strict: bool) -> list[Any]:
        """Rows of the header's length. In text, filled cells must not be more or fewer."""
        width, squared = len(self.header), []
        named = max(i for i, column in enumerate(self.header, 1) if column)
        for i, row in enumerate(body):
            if len(row) != width:
                filled = [k for k, cell in enumerate(_stripped(row), 1) if cell != ""]
                if filled and str(row[0]).lstrip().startswith("#"):
                    row = []
                elif strict and filled and (len(row) < named or filled[-1] > width):
                    raise InputError(
                        f"{self.where(i)} has {len(row)} cells, but the header has {named}; give "
                        "each column one, with quotes round a value that holds the separator"
                    )
                row = [cell for cell, _ in zip_longest(row[:width], range(width), fillvalue="")]
            squared.append(row)
        return squared

    def _drop_spare_rows(self, header: list[Any], key: int | None) -> None:
        """Empty rows, and the header again where two files were joined."""
        first = self._columns[key or 0]
        if "" in first or header[key or 0] in first:
            keep = [
                row != header and any(cell != "" for cell in row)
                for row in map(list, zip(*self._columns))
            ]
            self._columns = [list(compress(column, keep)) for column in self._columns]
            self._rows = list(compress(self._rows, keep))  # type: ignore[assignment]

    def __len__(self) -> int:
        return len(self._rows)

    def where(self, i: int) -> str:
        """The name of a row: as a spreadsheet counts in a file, and from 0 in a pandas table."""
        return f"{self.name}, row {self._rows[i]}"

    def find(self, aliases: Sequence[str]) -> int | None:
        """The place of the column with the earliest of these names."""
        names = [*map(folded, self.header)]
        return next((names.index(folded(a)) for a in aliases if folded(a) in names), None)

    def labels(self, aliases: Sequence[str]) -> list[Any]:
        """A column of node names. Those from a file are text, exactly as typed."""
        place = self.find(aliases) or 0
        cells = self._columns[place]
        if "" in cells:
            raise InputError(
                f"{self.where(cells.index(''))} has no {self.header[place]}; give it one"
            )
        if self._separator == "frame":
            return cells
        if self._separator != "sheet" and "".join(map(str, cells)).isascii():
            return list(map(str, cells))
        names = {cell: as_text(cell) for cell in set(cells)}
        return list(map(names.__getitem__, cells))

    def values(self, aliases: Sequence[str]) -> list[Any]:
        """A column with its numbers converted, and None in its empty cells."""
        return self._values(self.find(aliases) or 0)

    def attributes(self, *taken: int | None) -> list[dict[str, Any]]:
        """For each row, the filled cells of every named column but those at these places."""
        places = [k for k, name in enumerate(self.header) if name and k not in taken]
        names, columns = [self.header[k] for k in places], [*map(self._values, places)]
        if not places:
            return [{} for _ in self._rows]
        if any(None in column for column in columns):
            return [{n: v for n, v in zip(names, row) if v is not None} for row in zip(*columns)]
        return [dict(zip(names, row)) for row in zip(*columns)]

    def _values(self, place: int) -> list[Any]:
        return numerals.numbers(self._columns[place], self._decimal or self._mark(place))

    @cached_property
    def _evidence(self) -> dict[int, dict[str, str]]:
        columns = {k: cells for k, cells in enumerate(self._columns) if k not in self._keys}
        commas = any("," in "".join(map(str, cells)) for cells in columns.values())
        if not commas and self._separator != ";":
            return {}
        return {k: numerals.evidence(cells) for k, cells in columns.items()}

    def _mark(self, place: int) -> str:
        """The decimal mark, by the column's own numbers, the other columns', or the separator."""
        own = self._evidence.get(place, {})
        marks = own.keys() - {"?"} or {m for other in self._evidence.values() for m in other} - {
            "?"
        }
        if len(marks) == 1 or not own:
            return max(marks, default=".")
        cell = own.get("?") or own[","]
        where = (
            f"{self.where(self._columns[place].index(cell))} has {self.header[place]!r} = {cell!r}"
        )
        remedy = "say which is the decimal mark with decimal='.' or ',' (--decimal)"
        usual = {",": ".", ";": ","}.get(self._separator)
        if marks or not usual or "," not in cell:
            clash = f"beside {own['.']!r}" if "." in own else "which can be read in two ways"
            raise InputError(f"{where}, {clash}; {remedy}")
        warnings.warn(
            f"{where}, read as {numerals.number(cell, usual)}; if not, {remedy}", stacklevel=2
        )
        return usual


def _stripped(cells: Sequence[Any]) -> list[Any]:
    try:
        return list(map(str.strip, cells))
    except TypeError:
        return ["" if c is None else c.strip() if isinstance(c, str) else c for c in cells]


def _missing_column(name: str, rows: list[Any], needed: Sequence[Sequence[str]]) -> InputError:
    heads = [[as_text(cell) for cell in _stripped(row) if cell != ""] for row in rows[:50]]
    if not any(heads):
        return InputError(f"{name} is empty; it needs a header, then its rows")
    header = max(
        heads, key=lambda row: (sum(find_header([row], [n]) == 0 for n in needed), len(row))
    )
    wanted = next(aliases for aliases in needed if find_header([header], [aliases]) is None)[0]
    option = ""
    if wanted in ("source", "target") and len(needed) == 2:
        option = "; name the two ends with source_column= and target_column="
        option += " (--source-column, --target-column)"
    return InputError(
        f"{name} has no column {wanted!r}{suggest(wanted, [h[:40] for h in header])}{option}"
    )


def read_table(
    source: Any,
    needed: Sequence[Sequence[str]],
    name: str = "the table",
    data: bytes | None = None,
    **options: Any,
) -> Table:
    """A pandas table, or a text or xlsx file, whose header has a column for each of `needed`.

    The `options` are ``encoding``, ``decimal`` and ``sheet``. `data` is the file, if already read.
    """
    if options.get("decimal") not in (None, ".", ","):
        raise InputError(f"decimal must be '.' or ',', not {options['decimal']!r}")
    if isinstance(source, Table):
        return source
    if hasattr(source, "columns"):
        grid = frame_grid(source)
    else:
        name, data = str(source), read_bytes(source) if data is None else data
        if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
            grid = sheet_grid(data, name, needed, options.get("sheet"))
        else:
            grid = text_grid(decode(data, name, options.get("encoding")), name, needed)
    return Table(name, grid, needed, options.get("decimal"))
