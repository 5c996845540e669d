"""The table in docs/performance.md: a heading row for each group, then its measures."""

from __future__ import annotations

import os
import platform
import re
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PAGE = ROOT / "docs" / "performance.md"
MET, MISSED = "met", "**missed**"


@dataclass(frozen=True)
class Row:
    """One measure, beside its target."""

    what: str
    measured: str
    target: str = ""
    met: bool | None = None

    def __str__(self) -> str:
        outcome = {None: "", True: MET, False: MISSED}[self.met]
        cells = (self.what, self.measured, self.target, outcome)
        return "| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |"


def rewrite_section(page: Path, name: str, text: str) -> None:
    """Replace what stands between a page's two comments for `name`."""
    begin, end = f"<!-- {name} -->\n", f"<!-- /{name} -->"
    before, rest = page.read_text().split(begin)
    page.write_text(before + begin + text + rest[rest.index(end) :])


def hardware() -> str:
    info = Path("/proc/cpuinfo")
    models = re.findall(r"model name\s*: (.*)", info.read_text()) if info.exists() else []
    processor = models[0] if models else platform.machine()
    return f"{processor}, {os.cpu_count()} cores, Python {platform.python_version()}"


def write_group(name: str, rows: list[Row], page: Path = PAGE) -> None:
    """Replace one group's rows, or add the group, and count the targets anew."""
    held = page.read_text().split("<!-- table -->")[1].split("<!-- /table -->")[0]
    groups: dict[str, list[str]] = {}
    for line in held.splitlines():
        if heading := re.match(r"\| \*\*(.+?)\*\* \|", line):
            lines = groups[heading[1]] = []
        if groups:
            lines.append(line)
    title = name.capitalize()
    groups[title] = [*map(str, [Row(f"**{title}**", f"*{hardware()}*"), *rows])]
    lines = [line for group in groups.values() for line in group]
    met, missed = (sum(line.endswith(f"| {word} |") for line in lines) for word in (MET, MISSED))
    top = [f"{met} of {met + missed} targets are met.", "", "| Measure | Result | Target | |"]
    rewrite_section(page, "table", "\n".join([*top, "| --- | --- | --- | --- |", *lines, ""]))
