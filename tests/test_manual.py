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


EXAMPLE = re.compile(r"^(?:wrenchtime|python dev\.py run) (.+)$", re.MULTILINE)
# The reference page shows each command's usage, which is no command.
WITH_EXAMPLES = [
    page
    for page in PAGES
    if page.name not in make_reference.PAGES and EXAMPLE.search(page.read_text(encoding="utf-8"))
]


def words(text):
    return " ".join(text.split())


@pytest.mark.parametrize("page", WITH_EXAMPLES, ids=lambda page: page.name)
def test_the_examples_work_and_say_what_is_quoted(
    page, compiled, qapp, tmp_path, monkeypatch, capsys
):
    """A `csv` block is a file, named after the language. A `text` block quotes the answers."""
    monkeypatch.chdir(tmp_path)
    said = ""
    blocks = re.findall(r"^```(\w*) ?(.*?)\n(.*?)^```", text_of(page), re.MULTILINE | re.DOTALL)
    for language, name, block in blocks:
        if language == "csv":
            Path(name).write_text(block, encoding="utf-8")
        elif language == "text":
            for line in block.splitlines():
                assert words(line).strip("…") in words(said)
        elif commands := EXAMPLE.findall(block):
            for command in commands:
                arguments = shlex.split(command)
                assert main(arguments) == 0, command
                assert "-o" not in arguments or Path(arguments[arguments.index("-o") + 1]).exists()
            said = "".join(capsys.readouterr())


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
