"""Timing, memory and the rows of the performance table."""

from __future__ import annotations

import gc
import os
import platform
import re
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent


@dataclass(frozen=True)
class Row:
    """One measure, beside its target."""

    what: str
    measured: str
    target: str = ""
    met: bool | None = None

    def __str__(self) -> str:
        outcome = {None: "", True: "met", False: "**missed**"}[self.met]
        cells = (self.what, self.measured, self.target, outcome)
        return "| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |"


def seconds(job: Callable[[], Any]) -> float:
    """The time of one call."""
    gc.collect()
    start = time.perf_counter()
    job()
    return time.perf_counter() - start


def side_by_side(*jobs: Callable[[], Any], rounds: int = 3) -> list[float]:
    """Each job's median time, taken in turns. The first job, ours, is warmed up beforehand."""
    jobs[0]()
    times = [[seconds(job) for job in jobs] for _ in range(rounds)]
    return [statistics.median(column) for column in zip(*times)]


def speed_up(what: str, ours: float, rival: float, target: float) -> Row:
    """How many times faster we are."""
    digits = 2 if rival < 10 * ours else 1
    measured = f"{rival / ours:.{digits}f} times ({ours:.2f} s against {rival:.2f} s)"
    return Row(what, measured, f"{target:g} times", rival / ours >= target)


def in_fresh_process(code: str) -> tuple[float, float]:
    """The seconds and the peak megabytes of a new Python process that runs `code`. Linux only."""
    report = "\nprint(open('/proc/self/status').read())"
    start = time.perf_counter()
    status = subprocess.check_output([sys.executable, "-c", code + report], cwd=ROOT, text=True)
    return time.perf_counter() - start, int(re.findall(r"VmHWM:\s*(\d+)", status)[-1]) / 1024


def memory(what: str, code: str, limit: float) -> Row:
    """The peak memory of a whole process that runs `code`."""
    peak = in_fresh_process(code)[1]
    return Row(what, f"{peak:.0f} MB", f"{limit:g} MB", peak <= limit)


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


def write_table(name: str, rows: list[Row]) -> None:
    """Rewrite one table of docs/performance.md."""
    lines = ["| Measure | Result | Target | |", "| --- | --- | --- | --- |", *map(str, rows)]
    table = "\n".join(lines) + f"\n\nMeasured on: {hardware()}.\n"
    rewrite_section(ROOT / "docs" / "performance.md", name, table)
