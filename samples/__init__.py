"""Invented plans to try Wrenchtime on. tools/make_samples.py writes them."""

from pathlib import Path

SAMPLES = {
    "week": "A brewery's week: about 150 jobs, five trades, shared set-ups",
    "shutdown": "A boiler shutdown: linked jobs on two shifts, to finish as soon as possible",
}
PREFIX = "sample:"


def sample_path(name: str) -> Path:
    return Path(__file__).with_name(f"{name}.xlsx")


def resolve(argument: str) -> Path:
    """The file that a command-line argument means: `sample:week` is a packaged sample."""
    name = argument.removeprefix(PREFIX)
    return sample_path(name) if argument.startswith(PREFIX) and name in SAMPLES else Path(argument)
