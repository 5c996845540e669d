"""Run the gallery's examples, and redraw its pictures: ``python -m docs.book.gallery``."""

import re
import tempfile
from contextlib import chdir
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt

DOCS = Path(__file__).resolve().parent.parent
_TASK = re.compile(r"```python\n(.*?)```\s*!\[[^]]*\]\((gallery/[^)]+)\)", re.DOTALL)


def tasks() -> dict[str, str]:
    """Each example's code, under the name of the picture that follows it."""
    return {name: code for code, name in _TASK.findall((DOCS / "gallery.md").read_text("utf-8"))}


def figure_of(code: str) -> Any:
    """Run an example alone in an empty folder, and give the one figure that it draws."""
    plt.close("all")
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        exec(code, {"__name__": "__main__"})
    (number,) = plt.get_fignums()
    return plt.figure(number)


if __name__ == "__main__":
    for picture, example in tasks().items():
        figure_of(example).savefig(DOCS / picture, dpi=90)
