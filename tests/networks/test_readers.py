import networkx as nx
import pytest

import deap_networks as dn

CLEAN = "source,target,km,road\n007,NA,1.5,A1\nNA,Köln,2,\n"


def read(tmp_path, content, **options):
    path = tmp_path / "links.csv"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return dn.read_network(path, **options)


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.replace("\n", "\r\n\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(",", " , ").replace("source", "Source"),
    ],
)
def test_names_stay_text_and_numbers_are_numbers(tmp_path, content):
    graph = read(tmp_path, content)
    assert type(graph) is nx.Graph
    assert list(graph.edges(data=True)) == [
        ("007", "NA", {"km": 1.5, "road": "A1"}),
        ("NA", "Köln", {"km": 2}),
    ]


def test_a_repeated_pair_is_a_parallel_link(tmp_path):
    text = "source,target,x,y\na,b,1,9\nb,a,9,1\n"
    assert type(read(tmp_path, text, directed=True)) is nx.DiGraph
    problem = dn.PathProblem(read(tmp_path, text), "a", "b", minimize=["x", "y"])
    assert dn.solve(problem).points.tolist() == [[1, 9], [9, 1]]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no links"),
        ("source,target\n", "no links"),
        ("sorce,target\na,b\n", "no column 'source'"),
        ("source,target,x,x\na,b,1,2\n", "two columns called 'x'"),
        ("source,target,x\na,b,1,5\n", "line 2 has 4 cells"),
        ("source,target,x\n\na,,1\n", "line 3 has no target"),
        (CLEAN.encode("cp1252"), "line 3 is not UTF-8"),
    ],
)
def test_a_bad_file_names_the_cause(tmp_path, content, message):
    with pytest.raises(dn.InputError, match=message):
        read(tmp_path, content)


def test_a_missing_file(tmp_path):
    with pytest.raises(dn.InputError, match=r"cannot read .*none\.csv"):
        dn.read_network(tmp_path / "none.csv")
