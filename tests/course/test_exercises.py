import ast
import json
import random

import pytest

from deap_networks.course import check
from deap_networks.course.editions import student_edition
from deap_networks.course.exercises import TESTS

from ..helpers import ROOT

NOTEBOOKS = {
    path.name: json.loads(path.read_bytes()) for path in sorted(ROOT.glob("notebooks/*.ipynb"))
}


def functions_of(notebook):
    """The notebook's imports and definitions, without running anything else."""
    names = {}
    for cell in notebook["cells"]:
        if cell["cell_type"] == "code":
            kinds = ast.Import | ast.ImportFrom | ast.FunctionDef
            body = [
                node for node in ast.parse("".join(cell["source"])).body if isinstance(node, kinds)
            ]
            exec(compile(ast.Module(body, []), "cell", "exec"), names)
    return {name: names[name] for name in TESTS if name in names}


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_worked_answers_pass_and_unsolved_cells_fail(name):
    answers, blanks = functions_of(NOTEBOOKS[name]), functions_of(student_edition(NOTEBOOKS[name]))
    assert len(answers) >= 3 and list(answers) == list(blanks)
    assert json.dumps(NOTEBOOKS[name]).count("*Hint:") == len(answers)
    before = random.getstate()
    for exercise, answer in answers.items():
        assert check(answer), check(answer)
        assert not check(blanks[exercise]) and "Not solved" in repr(check(blanks[exercise]))
    assert random.getstate() == before


def changing(change):
    def mutate(genes, *others):
        change(genes, *others)
        return (genes,)

    return mutate


def swap(genes, i, j):
    genes[i], genes[j] = genes[j], genes[i]


def put(genes, value):
    genes[random.randrange(len(genes))] = value


def flip(bits, place):
    bits[place] = 1 - bits[place]


WRONG = {
    "nowhere_worse": lambda a, b: a <= b,
    "distinct_front": lambda ps: [
        p for p in ps if not any(q != p and q[0] <= p[0] and q[1] <= p[1] for q in ps)
    ],
    "mutate_swap": changing(lambda bits: swap(bits, *random.sample(range(len(bits)), 2))),
    "links_too_many": lambda path, limit: len(path.nodes) - limit,
    "cut_loops": lambda walk: list(dict.fromkeys(walk)),
    "mutate_shortcut": lambda route, problem: (route,),
    "degree": lambda vector, node: vector.count(node),
    "worst_delay": lambda tree, graph, root: max(graph.edges[e]["delay"] for e in tree.edges),
    "move_leaf": changing(lambda vector: put(vector, random.randrange(7))),
    "amount_sent": lambda flow, source: sum(flow.flows.values()),
    "adaptive_scores": lambda points: [f / max(points)[0] - c / max(points)[1] for f, c in points],
    "mutate_promote": changing(lambda genes: swap(genes, genes.index(5), random.randrange(5))),
    "path_loss": sum,
    "tchebycheff": lambda p, w, ideal, worst: max(a * (b - c) for a, b, c in zip(w, p, ideal)),
    "mutate_safely": changing(lambda bits, code: flip(bits, random.randrange(len(bits)))),
    "excess": lambda loads, capacity, target: sum(load - target * capacity for load in loads),
    "grid_cell": lambda p, low, high, d: [
        int(2**d * (x - a) / (b - a)) for x, a, b in zip(p, low, high)
    ],
    "mutate_large": changing(
        lambda g, problem: g.__setitem__(i := random.randrange(3), (g[i] + 1) % 3)
    ),
    "longest_link": lambda path, graph: sum(graph.edges[e]["length"] for e in path.edges),
    "best_within": lambda points, budget: max((p for p in points if p[0] < budget), default=None),
    "mutate_slide": changing(lambda sites, graph: put(sites, random.choice(list(graph)))),
}


@pytest.mark.parametrize("exercise", TESTS)
def test_a_plausible_wrong_answer_gets_a_counter_example(exercise):
    feedback = check(WRONG[exercise], exercise)
    assert not feedback and f"Not right yet: {WRONG[exercise].__name__}(" in repr(feedback)
    assert " raised " not in repr(feedback)
    assert "raised ZeroDivisionError" in repr(check(lambda *_: 1 / 0, exercise))
    assert not check(lambda *_: None, exercise)


def test_a_broken_operator_contract_is_explained():
    assert "tuple of one" in repr(check(lambda bits: bits, "mutate_swap"))
    assert "in place" in repr(check(lambda bits: (list(bits),), "mutate_swap"))
