import inspect
import json

import networkx as nx
import pytest

import deap_networks as dn
from deap_networks import algorithms
from deap_networks.cli import main
from deap_networks.course import SNIPPETS, explore_front, explore_run, snippet, write_notebooks
from deap_networks.problems import flows, multicast, routing, trees

from ..helpers import python
from ..problems.cases import CASES


def test_the_student_edition_has_no_answers_nor_their_outputs(tmp_path):
    assert main(["notebooks", str(tmp_path)]) == 0
    assert len(list(tmp_path.glob("*.ipynb"))) == 7
    for path in tmp_path.glob("*.ipynb"):
        text, cells = path.read_text(), json.loads(path.read_text())["cells"]
        assert "SOLUTION" not in text and "Correct on" not in text and "widget-view" not in text
        assert text.count("raise NotImplementedError()") == 3 and len(text) < 1.5e6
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
    assert list(written.values()) == [False, False] + [True] * 5
    assert (foreign.read_text(), changed.read_text()) == ("mine", mine)
    assert "BEGIN SOLUTION" in untouched.read_text()


def library_points(name, graph, calls):
    """The library's own reading of a snippet's chromosome."""
    if name == "paths":
        arcs = sorted(graph.edges)
        return lambda genes: [
            [nx.path_weight(graph, [0, *(arcs[a][1] for a in genes)], c) for c in "ab"]
        ]
    if name == "flows":
        return lambda genes: (
            flows.paper_toolbox(dn.FlowProblem(graph, 0, 19)).points(genes).tolist()
        )
    toolbox = {
        "trees": lambda: trees.paper_toolbox(dn.TreeProblem(graph)),
        "multicast": lambda: multicast.paper_toolbox(dn.MulticastProblem(graph, 0, [9, 10], 2)),
        "routing": lambda: routing.paper_toolbox(dn.RoutingProblem(graph, calls)),
    }[name]()
    return lambda genes: [toolbox.evaluate(genes)]


@pytest.mark.parametrize("name", SNIPPETS)
def test_a_snippet_runs_alone_and_agrees_with_the_library(name, tmp_path, capsys):
    assert main(["snippet", name]) == 0
    (tmp_path / "script.py").write_text(capsys.readouterr().out)
    code = """
import json, runpy, sys
sys.modules.update(deap_networks=None, numba=None)
script = runpy.run_path("script.py", run_name="__main__")
front = script["main"]()
print(json.dumps([(list(map(int, one)), one.fitness.values) for one in front]))
"""
    first, *_, last = python(code, cwd=tmp_path).splitlines()
    assert int(first.split()[2]) >= 2
    network = getattr(dn.course.snippets, name).network()
    points = library_points(name, *(network if name == "routing" else (network, None)))
    for genes, point in json.loads(last):
        assert any(point == pytest.approx(list(other)) for other in points(genes))


def test_a_snippet_follows_the_source(monkeypatch):
    getsource = inspect.getsource
    monkeypatch.setattr(inspect, "getsource", lambda f: getsource(f).replace("locus", "elsewhere"))
    assert "elsewhere = random.randrange(len(route))" in snippet("paths")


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
