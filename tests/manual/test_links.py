import re

import pytest
from documented import PAGES
from program import ROOT


def links_of(page):
    """Each local link, as the file that it names and its anchor."""
    for target in re.findall(r"\]\((?!https?:)([^)]+)\)", page.read_text()):
        name, _, anchor = target.partition("#")
        yield (page.parent / name).resolve() if name else page, anchor


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda path: path.name)
def test_each_link_has_its_target(page):
    for file, anchor in links_of(page):
        assert file.exists()
        assert not anchor or anchor in anchors_of(file), f"{file.name}#{anchor}"


def test_each_page_or_picture_is_linked():
    linked = {file for page in PAGES for file, _ in links_of(page)}
    assert {path.resolve() for path in (ROOT / "docs").rglob("*.*")} <= linked
