"""Run the benchmarks named on the command line, or all, and rewrite their tables."""

from __future__ import annotations

import importlib
import os
import platform
import re
import sys
from pathlib import Path

from .harness import ROOT, rewrite_section
from .published import Absent

GROUPS = ["paths", "studies"]


def hardware() -> str:
    info = Path("/proc/cpuinfo")
    models = re.findall(r"model name\s*: (.*)", info.read_text()) if info.exists() else []
    processor = models[0] if models else platform.machine()
    return f"{processor}, {os.cpu_count()} cores, Python {platform.python_version()}"


def measure(group: str) -> None:
    lines, whole = ["| Measure | Result | Target | |", "| --- | --- | --- | --- |"], True
    for benchmark in importlib.import_module(f"benchmarks.{group}").MEASURES:
        try:
            for row in benchmark():
                print(row, flush=True)
                lines.append(str(row))
        except Absent as reason:
            print(f"Skipped {benchmark.__name__}, and left the page as it is: {reason}")
            whole = False
    if whole:
        table = "\n".join(lines) + f"\n\nMeasured on: {hardware()}.\n"
        rewrite_section(ROOT / "docs" / "performance.md", group, table)


if __name__ == "__main__":
    if not set(sys.argv[1:]) <= set(GROUPS):
        sys.exit(f"choose from {', '.join(GROUPS)}")
    for name in sys.argv[1:] or GROUPS:
        measure(name)
