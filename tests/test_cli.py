import shlex

import pandas as pd
import pytest

from deap_networks.cli import main


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "links.csv").write_text("source,target,km,wide\n1,2,1,5\n2,3,1,5\n1,3,5,9\n")

    def run(line):
        return main(shlex.split(line)), *capsys.readouterr()

    return run


def test_solve_paths_prints_and_saves(run, tmp_path):
    status, out, err = run(
        "solve paths links.csv --source 1 --target 3 --minimize km --bottleneck wide"
        " --out front.csv --plot front.png"
    )
    assert (status, err) == (0, "") and "Front of 2 points, proven" in out and "undirected" in out
    assert pd.read_csv("front.csv").values.tolist() == [[2, 5, "1 > 2 > 3"], [5, 9, "1 > 3"]]
    assert (tmp_path / "front.png").stat().st_size > 5000


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("links.csv --source 1 --target 9 --minimize km", "no node '9'"),
        ("links.csv --source 3 --target 1 --minimize km --directed", "no path"),
        ("links.csv --source 1 --target 3", "no objective"),
        ("links.csv --source 1 --target 3 --minimize km --out links.csv", "is the input"),
        ("links.csv --source 1 --target 3 --minimize km --out a.txt", ".csv or .json"),
        ("germany5 --source a --target b --minimize length", "did you mean 'germany50'"),
    ],
)
def test_bad_input_prints_the_message_alone(run, line, message):
    status, out, err = run(f"solve paths {line}")
    assert (status, out, err.count("\n")) == (2, "", 1) and message in err


@pytest.mark.parametrize("problem", ["paths"])
def test_the_example_in_the_help_runs(run, capsys, problem):
    with pytest.raises(SystemExit):
        main(["solve", problem, "--help"])
    status, out, _ = run(capsys.readouterr().out.split("deap-networks ")[-1])
    assert status == 0 and "Knee" in out


def test_demo(run, tmp_path):
    status, out, _ = run("demo")
    assert status == 0 and "Front of 15 points, proven" in out and out.count("found") == 4
    assert (tmp_path / "out/demo.png").exists()
