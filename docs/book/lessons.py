"""A notebook as a chapter, with its results shown and its answers folded away."""

from pathlib import Path
from typing import Any

from deap_networks.course import SNIPPETS
from deap_networks.course.editions import student_edition

Cell = dict[str, Any]


def for_reading(notebook: dict[str, Any], name: str) -> dict[str, Any]:
    """The teacher's edition, with each exercise as the student meets it."""
    first, *rest = map(_cell, notebook["cells"], student_edition(notebook)["cells"])
    title, *text = "".join(first["source"]).splitlines()
    links = f"{{download}}`Download this lab <../labs/{name}>` to do its exercises in Jupyter."
    for snippet in (one for one in SNIPPETS if one in Path(name).stem):
        file = f"../deap_networks/snippets/{snippet}.py"
        links += f" Its whole method is also {{download}}`one file to copy <{file}>`."
    opening = "\n".join([title, "", f":::{{tip}}\n{links}\n:::", *text])
    return notebook | {"cells": [first | {"source": opening}, *rest]}


def _cell(teachers: Cell, students: Cell) -> Cell:
    marking = teachers["metadata"].get("nbgrader", {})
    if not marking.get("solution"):
        return students if marking else teachers
    answer, task = "".join(teachers["source"]), ""
    if teachers["cell_type"] == "code":
        lines = (line for line in answer.splitlines() if not line.lstrip().startswith("###"))
        answer, task = _code("\n".join(lines)), _code("".join(students["source"]))
    title = "Worked answer" if task else "A model answer"
    source = f"{task}\n\n:::{{dropdown}} {title}\n{answer}\n:::"
    return {"cell_type": "markdown", "id": teachers["id"], "metadata": {}, "source": source}


def _code(text: str) -> str:
    return f"```python\n{text}\n```"
