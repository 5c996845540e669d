"""Rows of cells from text, a workbook or a pandas table, and where their header is."""

from __future__ import annotations

import ast
import csv
import io
import re
import shlex
import warnings
import zipfile
from collections.abc import Sequence
from itertools import islice
from typing import Any, NamedTuple

from ..errors import InputError, suggest
from .files import MAX_BYTES, MAX_LINKS, as_lines, check_size, reading
from .network import folded
from .numerals import number

SEPARATORS = [",", ";", "\t", "|", " "]
Needed = Sequence[Sequence[str]]


class Grid(NamedTuple):
    """Rows, the number of the first, and their separator, or else "sheet" or "frame"."""

    rows: list[Any]
    first: int
    separator: str


def find_header(rows: Sequence[Sequence[Any]], needed: Needed) -> int | None:
    """The first of the top rows that has one of the aliases of each needed column."""
    for i, row in enumerate(rows[:100]):
        names = {folded(str(cell).lstrip("#% ")) for cell in row if cell is not None}
        if all(names & {*map(folded, aliases)} for aliases in needed):
            return i
    return None


def frame_grid(frame: Any) -> Grid:
    """A pandas table's rows, with any named index as columns."""
    if any(name is not None and name not in frame.columns for name in frame.index.names):
        frame = frame.reset_index()
    cells = frame.astype(object).where(frame.notna(), None)
    return Grid([list(frame.columns), *cells.to_numpy().tolist()], -1, "frame")


def sheet_grid(data: bytes, name: str, needed: Needed, sheet: str | None) -> Grid:
    """The rows of the named sheet, or of the only one that has the header."""
    import openpyxl

    if not data.startswith(b"PK"):
        raise InputError(f"{name} is an old or locked Excel file; save it as plain xlsx or CSV")
    with reading(name, "xlsx"), warnings.catch_warnings(action="ignore"):
        archive = zipfile.ZipFile(io.BytesIO(data))
        check_size(
            name, "bytes once unpacked", sum(m.file_size for m in archive.infolist()), MAX_BYTES
        )
        if any(b"<!ENTITY" in archive.read(member) for member in archive.infolist()):
            raise InputError(f"{name} declares XML entities, which can expand without bound")
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        sheets = {page.title: page for page in book.worksheets}
        for page in sheets.values():
            page.reset_dimensions()
        if sheet is None:
            tops = {title: list(islice(page.values, 100)) for title, page in sheets.items()}
            fitting = [title for title in sheets if find_header(tops[title], needed) is not None]
            if len(fitting) > 1:
                raise InputError(
                    f"{name} has several such sheets, {fitting}; pick one with sheet= (--sheet)"
                )
            sheet = (fitting or list(sheets))[0]
        elif sheet not in sheets:
            raise InputError(f"{name} has no sheet {sheet!r}{suggest(sheet, sheets)}")
        return Grid(list(islice(sheets[sheet].values, 2**20)), 1, "sheet")


def text_grid(text: str, name: str, needed: Needed) -> Grid:
    """Split by the separator under which the header shows, or read a bare edge list."""
    top = as_lines(text[:200_000])[:100]
    tries = {separator: [_cells(line, separator) for line in top] for separator in SEPARATORS}
    headers = {s: find_header(rows, needed) for s, rows in tries.items()}
    if headers[" "] is not None and not _lines_up(tries[" "][headers[" "] :]):
        headers[" "] = None  # prose, such as the title "Roads from A to B"
    check_size(name, "rows", max(text.count("\n"), text.count("\r")), MAX_LINKS)
    for separator, start in headers.items():
        if start is not None:
            rest = re.split("\r\n|\r|\n", text, maxsplit=start)[-1] if start else text
            return Grid(_rows(rest, separator, name, start), start + 1, separator)
    body = [i for i, line in enumerate(top) if line.strip() and line.lstrip()[0] not in "#%"]
    separator = max(
        SEPARATORS, key=lambda s: min((len(tries[s][i]) for i in body[-5:]), default=0) > 1
    )
    if len(needed) == 2 and needed[0][0] == "source" and body:
        if "{" in top[body[0]] and top[body[0]].rstrip().endswith("}"):
            return _with_dicts(text, name)
        if header := _bare_header([tries[separator][i] for i in body], separator, needed):
            rows = [
                [] if row and row[0].startswith(("#", "%")) else row
                for row in _rows(text, separator, name, 0, False)
            ]
            return Grid([header, *rows], 0, separator)
    return Grid(tries[separator], 1, separator)


def _lines_up(rows: list[list[str]]) -> bool:
    filled = [row for row in rows[1:] if row]
    return not filled or len(filled[0]) == len(rows[0])


def _bare_header(rows: list[list[str]], separator: str, needed: Needed) -> list[str] | None:
    """Column names for an edge list that plainly has none: two ends, then only numbers."""
    ends, values = rows[0][:2], rows[0][2:]
    numeric = [not isinstance(number(cell.strip()), str) for cell in rows[0]]
    if (
        len(ends) < 2
        or not all(numeric[2:])
        or any(find_header([ends], [n]) == 0 for n in needed if not values)
    ):
        return None
    if not values and not all(numeric) and (separator != " " or "".join(rows[-1]).isdigit()):
        return None
    names = ["weight"] if len(values) == 1 else [f"weight{k + 1}" for k in range(len(values))]
    return ["source", "target", *names]


def _cells(line: str, separator: str) -> list[str]:
    try:
        if separator != " ":
            return next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        words = shlex.split(line) if '"' in line else line.split()
    except (csv.Error, ValueError):
        return line.split(separator)
    return words[1:] if words[:1] in (["#"], ["%"]) else words


def _rows(
    text: str, separator: str, name: str, skipped: int, headed: bool = True
) -> list[list[str]]:
    if separator == " ":
        lines = enumerate(as_lines(text))  # the header itself may be written as a comment
        return [
            [] if (i or not headed) and line.lstrip().startswith(("#", "%")) else _cells(line, " ")
            for i, line in lines
        ]
    for strict in (True, False):  # only strict reading sees an open quote, but it refuses padding
        reader = csv.reader(
            io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=strict
        )
        try:
            return list(reader)
        except csv.Error as error:
            fault = f"{name}, line {skipped + reader.line_num} is not CSV: {error}"
            if "expected after" not in fault or text.count('"') % 2:
                break
    raise InputError(f"{fault}; look for a quote that is not closed")


def _with_dicts(text: str, name: str) -> Grid:
    """NetworkX's own edge lists: two ends, then a dict."""
    links: list[dict[str, Any]] = []
    for i, line in enumerate(as_lines(text), 1):
        links.append({})
        if line.strip() and not line.startswith("#"):
            with reading(f"{name}, line {i}", "as two ends and a dict"):
                source, target, data = line.split(maxsplit=2)
                links[-1] = {"source": source, "target": target} | ast.literal_eval(data[:10_000])
    header = list(dict.fromkeys(key for link in links for key in link))
    return Grid([header, *([link.get(key) for key in header] for link in links)], 0, " ")
