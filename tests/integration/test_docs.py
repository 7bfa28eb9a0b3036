"""The manual points only to what exists."""

import re

from lab.system import TOP

PAGES = [TOP / "README.md", TOP / "CONTRIBUTING.md", *sorted((TOP / "docs").glob("*.md"))]


def anchors(page):
    titles = re.findall(r"^#+ (.*)", page.read_text(), re.M)
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


def test_every_link_has_its_target():
    broken = []
    for page in [*PAGES, *TOP.glob("tests/*.md")]:
        for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
            target = page.parent / path if path else page
            if not target.exists() or anchor and anchor not in anchors(target):
                broken.append(f"{page.name}: {path}#{anchor}")
    assert broken == []


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text()
    assert [page.name for page in PAGES[1:] if f"({page.relative_to(TOP)})" not in readme] == []


def test_every_requirement_names_tests_that_exist():
    sources = [*TOP.glob("tests/unit/**/*.c"), *TOP.glob("tests/integration/*.py")]
    tests = {name for source in sources
             for name in re.findall(r"(?:^def |cmocka_unit_test\()(\w+)", source.read_text(), re.M)}
    rows = re.findall(r"^\| \d.*\|(.*)\|$", (TOP / "tests/conformance.md").read_text(), re.M)
    assert len(rows) > 20
    for row in rows:
        named = set(re.findall(r"`(\w+)`", row))
        assert named and named <= tests
