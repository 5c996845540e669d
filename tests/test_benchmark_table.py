from benchmarks.table import PAGE, Row, write_group


def test_a_group_is_replaced_in_place_and_the_targets_are_counted(tmp_path):
    page = tmp_path / "page.md"
    page.write_text("before\n<!-- table -->\n<!-- /table -->\nafter\n")
    write_group("a", [Row("old", "1", "2", False)], page)
    write_group("b", [Row("x|y", "1", "2", False), Row("no target", "3")], page)
    write_group("a", [Row("new", "3", "2", True)], page)
    lines = page.read_text().splitlines()
    assert (lines[0], lines[2], lines[-1]) == ("before", "1 of 2 targets are met.", "after")
    firsts = [line.split(" | ")[0][2:] for line in lines[6:-2]]
    assert firsts == ["**A**", "new", "**B**", r"x\|y", "no target"]


def test_the_page_has_every_group():
    from benchmarks.__main__ import GROUPS

    assert all(f"| **{name.capitalize()}** |" in PAGE.read_text() for name in GROUPS)
