"""Compiles the kernels for Windows, by running the staged program under Wine."""

import re
import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from downloads import WORK
from wine import Wine

PROCESSORS = ("x86-64-v3", "x86-64")
# With the search, these run every kernel.
STUDIES = ("risk", "which-rule", "slots", "production")


def entry_names(package: Path) -> set[str]:
    """Each kernel that Python calls, as numba names its files."""
    return {
        f"{source.stem}.{name}"
        for source in package.rglob("*.py")
        for name in re.findall(r"^@entry\ndef (\w+)", source.read_text("utf-8"), re.MULTILINE)
    }


def add_kernels(runtime: Path) -> None:
    packages = runtime / "Lib" / "site-packages"
    (shipped := packages / "wrenchtime" / "core" / "scheduling" / "search" / "shipped").mkdir()
    wine = Wine(WORK / "prefix", "builder")

    def compiled(processor: str) -> list[Path]:
        cache, plan = f"C:\\{processor}", f"C:\\{processor}.xlsx"
        variables = {"NUMBA_CPU_NAME": processor, "NUMBA_CACHE_DIR": cache}
        search = ("schedule", "sample:week", "--iterations", "10", "-o", plan)
        for arguments in (search, *((study, plan) for study in STUDIES)):
            python = runtime / "python.exe"
            wine.call(python, "-B", "-m", "wrenchtime.cli", *arguments, variables=variables)
        return list((wine.drive / processor).rglob("*.nb[ci]"))

    try:
        wine.complete(packages / "PySide6")
        with ThreadPoolExecutor() as pool:
            made = dict(zip(PROCESSORS, pool.map(compiled, PROCESSORS), strict=True))
    finally:
        wine.kill()
    for processor, files in made.items():
        names = {file.name.partition("-")[0] for file in files}
        if missing := entry_names(packages / "wrenchtime") - names:
            raise RuntimeError(f"None of the commands ran {sorted(missing)}.")
        (shipped / processor).mkdir()
        for file in files:
            shutil.copy(file, shipped / processor)
