"""Runs every example in the README and the manual."""

import doctest
import re

import pytest
from support import ROOT

import omega_dsl

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "omega")], ids=lambda page: page.name)
def test_scripts(page, monkeypatch):
    """The blocks of one page share a session. An error may only be on a block's last line."""
    monkeypatch.chdir(ROOT)
    session = omega_dsl.Session()
    for block in blocks(page, "omega"):
        failing = re.search(r"^(.*)#=! (.*)\n\Z", block, re.M)
        script = block[: failing.start()] if failing else block
        assert list(map(str, session.run(script))) == re.findall(r"#=> (.*)", script)
        if failing:
            with pytest.raises(omega_dsl.OmegaError, match=re.escape(failing[2])):
                session.run(failing[1])


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "python")], ids=lambda page: page.name)
def test_python(page):
    result = doctest.testfile(str(page), module_relative=False, encoding="utf-8")
    assert result.attempted and not result.failed


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    targets = re.findall(r"\]\(([\w./-]+\.(?:md|png|omega))", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
