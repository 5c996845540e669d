"""Marking, with the real nbgrader."""

import csv
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

import deap_networks as dn
from deap_networks.cli import main
from deap_networks.course import mark
from deap_networks.course.editions import course_notebooks, student_edition
from deap_networks.course.submissions import automatic_tests

LAB = "00_getting_started"
TEACHERS = course_notebooks()[f"{LAB}.ipynb"]
POINTS = {name[5:]: points for name, (_, points) in automatic_tests(TEACHERS).items()}
HALF = ["dominates", "crossover", "evolve"]


def cell_of(notebook, name):
    return next(
        c for c in notebook["cells"] if c["metadata"].get("nbgrader", {}).get("grade_id") == name
    )


def solved(names, handed_out=None):
    notebook = json.loads(json.dumps(handed_out or student_edition(TEACHERS)))
    for name in names:
        cell_of(notebook, name)["source"] = cell_of(TEACHERS, name)["source"]
    return notebook


def hand_in(path, notebook):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(notebook if isinstance(notebook, str) else json.dumps(notebook))


def test_nbgraders_own_commands_work_on_the_course_folder(tmp_path):
    def nbgrader(*words):
        path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
        call = [sys.executable, "-m", "nbgrader", *words]
        subprocess.run(call, cwd=tmp_path, env=os.environ | {"PATH": path}, check=True)

    assert main(["notebooks", str(tmp_path), "--nbgrader"]) == 0
    nbgrader("generate_assignment", LAB)
    released = (tmp_path / "release" / LAB / f"{LAB}.ipynb").read_text()
    assert "SOLUTION" not in released and "lab.confirm" not in released
    for student, names in [("all", POINTS), ("none", []), ("half", HALF)]:
        notebook = solved(names, json.loads(released))
        hand_in(tmp_path / "submitted" / student / LAB / f"{LAB}.ipynb", notebook)
    for words in [("autograde", LAB), ("generate_feedback", LAB), ("export",)]:
        nbgrader(*words)
    rows = csv.DictReader((tmp_path / "grades.csv").read_text().splitlines())
    scores = {row["student_id"]: float(row["score"]) for row in rows}
    assert scores == {"all": sum(POINTS.values()), "none": 0, "half": sum(map(POINTS.get, HALF))}
    assert "Not solved yet" in (tmp_path / "feedback/half" / LAB / f"{LAB}.html").read_text()


def test_the_teachers_edition_of_every_lab_gets_full_marks(tmp_path):
    for name, notebook in course_notebooks().items():
        hand_in(tmp_path / "teacher" / name, notebook)
    marks = mark(tmp_path, jobs=2)
    assert len(marks) == 8 and all(m.score == m.max_score >= 9 and not m.note for m in marks)


def test_what_goes_wrong_affects_one_row_and_is_named_there(tmp_path):
    full, books = (
        sum(POINTS.values()),
        {name: solved(POINTS) for name in ("loop", "edit", "gone", "exit")},
    )
    cell_of(books["loop"], "hypervolume")["source"] = "def hypervolume(*_):\n    while True: pass"
    cell_of(books["edit"], "mutate")["source"] = "def mutate(bits):\n    return bits"
    cell_of(books["edit"], "test-mutate")["source"] = "pass"
    books["gone"]["cells"].remove(cell_of(books["gone"], "test-crossover"))
    cell_of(books["exit"], "mutate")["source"] = "import os\nos._exit(1)"
    for student, notebook in (books | {"=1+1": "{ not json", "old": {"cells": []}}).items():
        hand_in(tmp_path / "in" / student / f"{LAB}.ipynb", notebook)
    hand_in(tmp_path / "in/Zoë, 007/labs/my copy (1).ipynb", solved(HALF))
    hand_in(tmp_path / f"in/absent/.ipynb_checkpoints/{LAB}.ipynb", solved(POINTS))
    before = {file: file.read_bytes() for file in tmp_path.rglob("*.ipynb")}

    out = tmp_path / "marks.csv"
    assert main(["mark", str(tmp_path / "in"), "--out", str(out), "--timeout", "15"]) == 0
    rows = {row["student"]: row for row in csv.DictReader(out.read_text("utf-8-sig").splitlines())}
    expected = {
        "loop": (full - POINTS["hypervolume"], "endless loop: test-hypervolume"),
        "edit": (full - POINTS["mutate"], "test-mutate was edited"),
        "gone": (full, "test-crossover was deleted"),
        "exit": (0, "ended the kernel"),
        "'=1+1": (0, "damaged"),
        "old": (0, "none of this edition's exercises"),
        "Zoë, 007": (sum(map(POINTS.get, HALF)), ""),
        "absent": (0, "not handed in"),
    }
    assert set(rows) == set(expected)
    for student, (score, note) in expected.items():
        row = rows[student]
        assert (row["notebook"], float(row["score"]), float(row["max_score"])) == (LAB, score, full)
        assert note in row["note"] and bool(note) == bool(row["note"])
    assert before == {file: file.read_bytes() for file in tmp_path.rglob("*.ipynb")}


def test_marking_says_what_is_wrong_before_it_starts(tmp_path):
    with pytest.raises(dn.InputError, match="not a folder"):
        mark(tmp_path / "nowhere")
    hand_in(tmp_path / f"{LAB}.ipynb", solved([]))
    with pytest.raises(dn.InputError, match="a folder for each student"):
        mark(tmp_path)
    with pytest.raises(dn.InputError, match="starts with '99'"):
        mark(tmp_path, only="99")
    (tmp_path / "marks.csv").write_text("student,notebook,score,max_score,note,my own column\n")
    with pytest.raises(dn.InputError, match="choose another"):
        mark(tmp_path, out=tmp_path / "marks.csv")
