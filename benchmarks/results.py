"""Rerun the papers at full size, and rewrite the stored runs and their verdicts."""

from __future__ import annotations

import sys
from functools import partial

from deap_networks.studies import PAPERS, paper, reproduce
from deap_networks.studies.compare import table_text
from deap_networks.studies.reproduce import COMMON_COLUMNS, markdown_table

from .harness import seconds
from .table import ROOT, Row, rewrite_section, write_group

MINUTES = {"lo-chang": 90, "wang-xing": 15}
"""The time that a full-size study should fit in, on two cores."""


def store(name: str) -> None:
    done = reproduce(name, "full", jobs=2)
    if done.failures:
        sys.exit("\n".join(done.failures))
    table = done.runs[COMMON_COLUMNS + done.paper.stored_columns].round(6)
    (ROOT / "data" / f"{name}-runs.csv").write_text(table_text(table))


def verdict_table(name: str) -> str:
    """The table that docs/replication.md shows for a paper."""
    declared = paper(name)
    return markdown_table(declared.verdicts(declared.stored_runs()).rename(columns=str.capitalize))


def tally(name: str) -> str:
    """The count of verdicts that the README shows for a paper."""
    declared = paper(name)
    verdicts = declared.verdicts(declared.stored_runs()).verdict.tolist()
    return " / ".join(str(verdicts.count(v)) for v in ("holds", "partly", "does not hold"))


if __name__ == "__main__":
    for chosen in sys.argv[1:] or PAPERS:
        minutes = seconds(partial(store, chosen)) / 60
        if limit := MINUTES.get(chosen):
            what = "The full size on two cores, timed by `make results`"
            row = Row(what, f"{minutes:.1f} minutes", f"{limit} minutes", minutes <= limit)
            write_group(f"{chosen} study", [row])
        rewrite_section(ROOT / "docs" / "replication.md", chosen, verdict_table(chosen))
