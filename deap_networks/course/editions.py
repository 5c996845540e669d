"""The students' and the teacher's editions of the notebooks."""

from __future__ import annotations

import hashlib
import json
import os
import re
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..resources import shipped
from ..storage import read_versioned, write_atomically

RECORD, RECORD_FORMAT, RECORD_VERSION = ".deap-networks.json", "deap-networks notebook record", 1
_SOLUTION = re.compile(r"^( *)### BEGIN SOLUTION\n.*?### END SOLUTION", re.MULTILINE | re.DOTALL)


def student_edition(notebook: dict[str, Any]) -> dict[str, Any]:
    """The notebook without its answers, and without any output from the first answer on."""
    cells, solved = [], False
    for cell in notebook["cells"]:
        if cell["cell_type"] == "code":
            blank = r"\1# YOUR CODE HERE\n\1raise NotImplementedError()"
            source, answers = _SOLUTION.subn(blank, "".join(cell["source"]))
            if solved := solved or bool(answers):
                cell = cell | {
                    "source": source.splitlines(True),
                    "outputs": [],
                    "execution_count": None,
                }
        cells.append(cell)
    return notebook | {"cells": cells}


def write_notebooks(folder: str | os.PathLike[str], *, solutions: bool = False) -> dict[str, bool]:
    """Write the course into `folder`, and say for each notebook whether it was written.

    A file is replaced only if it is exactly as an earlier call left it.
    """
    record, done = Path(folder) / RECORD, {}
    if Path(folder).resolve() == shipped("notebooks"):
        raise InputError(f"{folder} holds the course's own source; choose another folder")
    digests = (
        read_versioned(record, RECORD_FORMAT, RECORD_VERSION).get("digests", {})
        if record.exists()
        else {}
    )
    for source in sorted(shipped("notebooks").glob("*.ipynb")):
        notebook, target = json.loads(source.read_bytes()), Path(folder) / source.name
        text = json.dumps(notebook if solutions else student_edition(notebook), indent=1) + "\n"
        ours = hashlib.sha256(text.encode()).hexdigest()
        theirs = hashlib.sha256(target.read_bytes()).hexdigest() if target.is_file() else ""
        done[source.name] = not target.exists() or theirs in (ours, digests.get(source.name))
        if done[source.name]:
            write_atomically(target, text)
            digests[source.name] = ours
            stamp = {"format": RECORD_FORMAT, "version": RECORD_VERSION, "digests": digests}
            write_atomically(record, json.dumps(stamp, indent=1))
    return done
