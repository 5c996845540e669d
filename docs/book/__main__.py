"""Build the book: ``python -m docs.book [FOLDER]``. Any warning is an error.

The pages are first copied to a scratch folder with the repository's layout, so that the links that
work in the repository work in the book too.
"""

import json
import shutil
import sys
import tempfile
from pathlib import Path

from sphinx.cmd.build import build_main

import deap_networks as dn
from deap_networks.course.editions import course_notebooks, student_edition

from .lessons import for_reading

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
PAGES = ["CONTRIBUTING.md", "data/README.md", "docs/*.md", "docs/*.png", "docs/[gr]*/*.png"]
VIEW = '<iframe title="A linked view" src="../walk.html" class="view"></iframe>'


def stage(folder: Path) -> None:
    """Write all that Sphinx reads."""
    for pattern in [*PAGES, "deap_networks/snippets/*.py"]:
        for file in ROOT.glob(pattern):
            _write(folder / file.relative_to(ROOT), file.read_bytes())
    shutil.copytree(HERE / "reference", folder / "reference")
    for page, source, ending in [
        ("index.md", "README.md", "contents.md"),
        ("docs/reference.md", "docs/reference.md", "reference.md"),
    ]:
        _write(folder / page, (ROOT / source).read_bytes() + b"\n" + (HERE / ending).read_bytes())
    for name, notebook in course_notebooks().items():
        _write(folder / "notebooks" / name, json.dumps(for_reading(notebook, name)).encode())
        _write(folder / "labs" / name, json.dumps(student_edition(notebook), indent=1).encode())
    city = dn.datasets.streets("helsinki")
    walk = dn.PathProblem(city, "Kiasma", "Old Market Hall", minimize=["length", "traffic"])
    dn.explore(walk, dn.solve(walk)).save(folder / "extra/walk.html")
    host = folder / "docs/exploring.md"
    host.write_text(host.read_text("utf-8").replace("<!-- view -->", VIEW), "utf-8")


def _write(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)


def build(out: Path) -> int:
    """Sphinx's exit status."""
    with tempfile.TemporaryDirectory() as scratch:
        stage(source := Path(scratch) / "source")
        options = ["-W", "--keep-going", "-q", "-c", HERE, "-d", Path(scratch) / "trees"]
        options += ["-D", f"html_extra_path={source / 'extra'}"]
        return build_main([*map(str, [*options, source, out])])


if __name__ == "__main__":
    site = Path(sys.argv[1] if sys.argv[1:] else "build/book")
    sys.exit(build(site) or print(f"Open {site / 'index.html'} in a browser"))
