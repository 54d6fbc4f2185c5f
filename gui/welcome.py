"""What the window offers while no plan is open."""

from functools import partial

from PySide6.QtWidgets import QWidget

from wrenchtime.gui.file_commands import FileCommands
from wrenchtime.gui.preferences import recent_files
from wrenchtime.gui.widgets import button, label, menu_text, panel, row, stack
from wrenchtime.samples import SAMPLES, sample_path


def welcome_page(filing: FileCommands) -> QWidget:
    begin = [
        button(
            "Import a list…\nA backlog from SAP, Maximo, MS Project, P6 or Excel",
            filing.import_list,
            "card",
        ),
        button("Open a plan…\nA workbook that Wrenchtime has saved", filing.open, "card"),
        button("New plan\nStart from an empty week", filing.new, "card"),
    ]
    samples = [
        button(f"Sample {name}\n{about}", partial(filing.open, sample_path(name)), "card")
        for name, about in SAMPLES.items()
    ]
    recent = [
        button(menu_text(path.name), partial(filing.open, path), "card", str(path.parent))
        for path in recent_files()[:4]
    ]
    column = stack(
        None,
        label("Wrenchtime", "title"),
        label("The cheapest week that your crews can really work. Drop a file here, or:", "faint"),
        *begin,
        label("\nTry it on invented data", "heading"),
        *samples,
        *([label("\nRecent", "heading"), *recent] if recent else []),
        None,
    )
    return panel(row(None, column, None))
