import re
import shlex
from pathlib import Path

import make_reference
import pytest

from wrenchtime.cli import main

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def text_of(name):
    return (ROOT / name).read_text(encoding="utf-8")


@pytest.mark.parametrize("page", ["README.md", "docs/tutorial.md"])
def test_the_commands_shown_all_work(page, compiled, qapp, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    commands = re.findall(r"^(?:wrenchtime|python dev\.py run) (.+)$", text_of(page), re.MULTILINE)
    assert commands
    for command in commands:
        arguments = shlex.split(command)
        assert main(arguments) == 0, command
        assert "-o" not in arguments or Path(arguments[-1]).exists()


def test_the_python_example_works(compiled, run, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    run("schedule", "sample:week", "--method", "priority", "-o", "week.xlsx")
    exec(re.search(r"```python\n(.*?)```", text_of("docs/architecture.md"), re.DOTALL)[1], {})
    assert "needs" in capsys.readouterr().out
    assert run("check", "scheduled.xlsx")[0] == 0


@pytest.mark.parametrize("page", make_reference.PAGES)
def test_the_reference_pages_match_the_declarations(page):
    assert text_of(f"docs/{page}") == make_reference.PAGES[page](), "Run tools/make_reference.py"


def test_every_link_leads_somewhere_and_every_page_is_linked():
    linked = {
        (page.parent / target).resolve()
        for page in PAGES
        for target in re.findall(r"\]\(([^)#]+)", page.read_text(encoding="utf-8"))
    }
    assert [path for path in linked if not path.exists()] == []
    assert {page.resolve() for page in PAGES[1:]} <= linked
