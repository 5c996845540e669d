"""The student edition in JupyterLab, in a real browser. ``make test-browser`` runs this."""

import json
import os
import secrets
import subprocess
import sys
import time

import nbformat
import pytest

from deap_networks.course import write_notebooks
from deap_networks.course.editions import course_notebooks
from deap_networks.course.submissions import automatic_tests

expect = pytest.importorskip("playwright.sync_api", reason="run `make test-browser`").expect

NOTEBOOKS = course_notebooks()


@pytest.fixture
def lab(tmp_path):
    """A server of our own on loopback, and the address of a notebook in it."""
    write_notebooks(tmp_path / "course")
    token, home = secrets.token_hex(), tmp_path / "home"
    command = [sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root", "--ip=127.0.0.1"]
    command += ["--port=0", f"--IdentityProvider.token={token}", "--expose-app-in-browser"]
    command += ["--LabApp.news_url=", "--LabApp.extension_manager=readonly"]
    command += ["--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"]
    settings = home / "CONFIG/lab/user-settings/@jupyterlab/notebook-extension"
    settings.mkdir(parents=True)  # JupyterLab would otherwise draw only the cells that are in view
    (settings / "tracker.jupyterlab-settings").write_text('{"windowingMode": "none"}')
    folders = {f"JUPYTER_{name}_DIR": str(home / name) for name in ("CONFIG", "DATA", "RUNTIME")}
    environment = (
        os.environ
        | folders
        | {"PATH": f"{os.path.dirname(sys.executable)}{os.pathsep}{os.environ['PATH']}"}
    )
    with subprocess.Popen(command, cwd=tmp_path / "course", env=environment) as server:
        try:
            while not (
                found := [f for f in home.glob("RUNTIME/jpserver-*.json") if f.stat().st_size]
            ):
                assert server.poll() is None, "JupyterLab did not start"
                time.sleep(0.2)
            url = json.loads(found[0].read_text())["url"]
            yield lambda name: f"{url}lab/tree/{name}?token={token}"
        finally:
            server.terminate()


def run_all(page, address, cells):
    page.set_viewport_size({"width": 1100, "height": 1400})
    page.set_default_timeout(120_000)
    page.goto(address)
    session = "window.jupyterapp?.shell.currentWidget?.sessionContext?.session"
    page.wait_for_function(f"{session}?.kernel?.status == 'idle'")
    page.evaluate("() => { jupyterapp.commands.execute('notebook:run-all-cells') }")
    expect(page.locator(".jp-InputPrompt", has_text=f"[{cells}]")).to_have_count(1, timeout=400_000)


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_a_student_runs_a_notebook_to_its_end(lab, page, name):
    code = ["".join(c["source"]) for c in NOTEBOOKS[name]["cells"] if c["cell_type"] == "code"]
    run_all(page, lab(name), len(code))
    outputs = page.locator(".jp-OutputArea-output")
    exercises = automatic_tests(NOTEBOOKS[name])
    expect(outputs.filter(has_text="Not solved yet")).to_have_count(len(exercises))
    expect(outputs.filter(has_text="Traceback")).to_have_count(0)
    assert page.locator("mjx-container[display]").count() >= 4
    expect(page.locator("mjx-merror")).to_have_count(0)
    if any("explore_front" in source for source in code):
        picture = page.locator("img.widget-image")
        before, source = picture.screenshot(), picture.get_attribute("src")
        page.locator(".noUi-handle").press("ArrowRight")
        expect(picture).not_to_have_attribute("src", source, timeout=60_000)
        assert picture.screenshot() != before
    if any("dn.explore(" in source for source in code):
        view = page.frame_locator("iframe.deap-networks").first
        expect(view.locator("#count")).to_contain_text("within the limits", timeout=60_000)
        before = view.locator("#limits").inner_text()
        view.get_by_text("Next").click()
        assert view.locator("#limits").inner_text() != before
        expect(page.get_by_text("trust the notebook").first).to_be_hidden()
    if folder := os.environ.get("SCREENSHOTS"):
        page.screenshot(path=f"{folder}/{name}.png")


def test_the_run_explorer_plays(lab, page, tmp_path):
    code = "from deap_networks import course\nproblem = course.instance('paths', 1)\n"
    code += "course.explore_run(problem, problem.paper_toolbox(), ngen=4)"
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code)])
    notebook.metadata = next(iter(NOTEBOOKS.values()))["metadata"]
    nbformat.write(notebook, tmp_path / "course/run.ipynb")
    run_all(page, lab("run.ipynb"), 1)
    picture = page.locator("img.widget-image")
    source = picture.get_attribute("src")
    page.locator(".widget-play button").first.click()
    expect(page.locator(".widget-readout").first).to_have_text("4", timeout=60_000)
    expect(picture).not_to_have_attribute("src", source)
