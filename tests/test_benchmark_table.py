import json

from benchmarks.__main__ import GROUPS
from benchmarks.headlines import HEADLINES
from benchmarks.table import PAGE, STORE, sections


def test_a_headline_stands_once_and_the_targets_are_counted():
    rows = [["A picture of x", "7 s", "8 s", True], ["... a|b", "9 s", "8 s", False]]
    made = sections({"drawing": {"hardware": "abacus", "rows": [*rows, ["c", "1", "", None]]}})
    assert "| 7 s |" in made["headlines"] and "7 s" not in made["table"]
    assert r"| A picture of x: a\|b | 9 s | 8 s | **missed** |" in made["table"]
    assert made["table"].startswith("1 of 2 targets are met.")


def test_the_page_shows_what_was_measured():
    groups = json.loads(STORE.read_text())
    assert all(groups[name]["rows"] for name in GROUPS)
    assert all(text in PAGE.read_text() for text in sections(groups).values())
    assert all(words in PAGE.read_text() for words in HEADLINES.values())
