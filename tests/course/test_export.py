import json

import pytest

from deap_networks import algorithms
from deap_networks.cli import main
from deap_networks.course import SNIPPETS, explore_front, explore_run, write_notebooks

from ..problems.cases import CASES


def test_the_student_edition_has_no_answers_nor_their_outputs(tmp_path):
    assert main(["notebooks", str(tmp_path)]) == 0
    assert len(list(tmp_path.glob("*.ipynb"))) == 8
    for path in tmp_path.glob("*.ipynb"):
        text, cells = path.read_text(), json.loads(path.read_text())["cells"]
        assert "SOLUTION" not in text and "Correct on" not in text and "widget-view" not in text
        assert "lab.confirm" not in text and len(text) < 1.5e6
        assert text.count("# YOUR CODE HERE") == text.count("lab.check(") >= 6
        assert any(
            "image/png" in output.get("data", ()) for c in cells for output in c.get("outputs", ())
        )


def test_a_changed_notebook_is_never_overwritten(tmp_path):
    foreign, changed, untouched = (
        tmp_path / name for name in list(write_notebooks(tmp_path / "a"))[:3]
    )
    foreign.write_text("mine")
    write_notebooks(tmp_path)
    changed.write_text(mine := changed.read_text().replace("YOUR CODE", "MY CODE"))
    written = write_notebooks(tmp_path, solutions=True)
    assert list(written.values()) == [False, False] + [True] * 6
    assert (foreign.read_text(), changed.read_text()) == ("mine", mine)
    assert "BEGIN SOLUTION" in untouched.read_text()


@pytest.mark.parametrize("name", SNIPPETS)
def test_the_explorers_serve_every_problem(name, monkeypatch):
    make, build, _ = CASES[f"{name} paper"]
    problem = make()
    front = explore_front(problem, algorithms.nsga2(build(problem), mu=30, ngen=20, seed=0))
    run = explore_run(problem, build(problem), ngen=8)
    for explorer, control in [(front, "point"), (run, "generation"), (run, "mutpb")]:
        before, slider = explorer.image.value, explorer.controls[control]
        slider.value = slider.min if slider.value == slider.max else slider.max
        assert explorer.image.value != before
    assert {"image/png", "application/vnd.jupyter.widget-view+json"} < set(run._repr_mimebundle_())


def test_the_run_explorer_holds_its_axes_caps_its_runs_and_says_when_it_works():
    make, build, _ = CASES["paths paper"]
    problem, results, signs = make(), [], []

    def loop(toolbox, mu=20, **options):
        results.append(algorithms.nsga2(toolbox, mu=mu, **options))
        return results[-1]

    explorer = explore_run(problem, build(problem), loop, ngen=10, max_evals=500)
    frames = [explorer._draw(generation=generation, mu=20).axes for generation in (0, 10)]
    assert [ax.axis() for ax in frames[0][:2]] == [ax.axis() for ax in frames[1][:2]]
    assert frames[1][1].get_title() == "grade so far: 100.0%" != frames[0][1].get_title()
    explorer.status.observe(lambda change: signs.append((change.new, len(results))), "value")
    explorer.controls["mu"].value = 200
    assert [(bool(sign), runs) for sign, runs in signs] == [(True, 1), (False, 2)]
    assert results[1].evaluations <= 500
