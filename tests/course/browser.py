"""The student edition in JupyterLab, in a real browser. ``make test-browser`` runs this."""

import json
import os
import secrets
import shutil
import subprocess
import sys
import time

import pytest

from deap_networks.course import write_notebooks

sync_api = pytest.importorskip("playwright.sync_api")
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]


@pytest.fixture
def lab(tmp_path):
    """A server of our own on loopback, and the address of a notebook in it."""
    write_notebooks(tmp_path / "course")
    token, home = secrets.token_hex(), tmp_path / "home"
    command = [sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root", "--ip=127.0.0.1"]
    command += ["--port=0", f"--IdentityProvider.token={token}", "--expose-app-in-browser"]
    command += ["--LabApp.news_url=", "--LabApp.extension_manager=readonly"]
    command += ["--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"]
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


def test_a_student_runs_a_notebook_and_moves_a_slider(lab):
    chromium = shutil.which(os.environ.get("CHROMIUM", "chromium"))
    assert chromium, "install Chromium, or name a browser in CHROMIUM"
    expect = sync_api.expect
    with sync_api.sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=QUIET)
        page = browser.new_page(viewport={"width": 1100, "height": 12_000})
        page.set_default_timeout(120_000)
        page.goto(lab("06_your_own_study.ipynb"))
        session = "window.jupyterapp?.shell.currentWidget?.sessionContext?.session"
        page.wait_for_function(f"{session}?.kernel?.status == 'idle'")
        page.evaluate("() => { jupyterapp.commands.execute('notebook:run-all-cells') }")
        unsolved = page.locator(".jp-OutputArea-output", has_text="Not solved yet")
        expect(unsolved).to_have_count(3, timeout=400_000)
        expect(page.locator(".jp-OutputArea-output", has_text="Traceback")).to_have_count(0)
        picture = page.locator("img.widget-image")
        before, source = picture.screenshot(), picture.get_attribute("src")
        page.locator(".noUi-handle").press("ArrowRight")
        expect(picture).not_to_have_attribute("src", source, timeout=60_000)
        assert picture.screenshot() != before
        if name := os.environ.get("SCREENSHOT"):
            page.screenshot(path=name)
