"""The release check: installs, uses, upgrades and uninstalls the built installer under Wine.

It leaves build/installer/window.png, which someone must look at.
"""

import json
import os
import re
import subprocess
import sys
import time
from pathlib import Path, PureWindowsPath

from downloads import WORK, require, run
from wine import Wine

from build import SETUP

USER = "Zoé Müller"
PACKAGES = "xvfb xauth xdotool imagemagick fonts-dejavu-core"
LISTED = r"HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall\Wrenchtime"
WINDOW_SETTINGS = (
    "import sys; from wrenchtime.gui import application as a; a.prepare(a.QApplication([])); "
    "print(sys.getswitchinterval(), a.APPLICATION_ID)"
)
MOST_SECONDS_TO_SEARCH = 3
# Prints the seconds from Schedule to the search's first round, and all that was said.
FIRST_SEARCH = """
import time
from wrenchtime.core import Progress, read_plan, schedule
from wrenchtime.samples import sample_path
plan, said = read_plan(sample_path("week")), {}
progress = Progress(on_report=lambda _, text: said.setdefault(text, time.perf_counter()))
began = time.perf_counter()
schedule(plan, seconds=1, progress=progress)
print(said["Searching"] - began, *said)
"""
# The same in the real window, with Schedule pressed two seconds after it has opened.
FIRST_CLICK = """
import os, time
from PySide6.QtCore import QTimer
from wrenchtime.gui import application
from wrenchtime.samples import sample_path
class Window(application.MainWindow):
    def show(self):
        super().show()
        QTimer.singleShot(2000, self.press)
    def press(self):
        self.began = time.perf_counter()
        self.solver.worker.reported.connect(self.hear)
        self.solver.toggle()
    def hear(self, _, text):
        if text == "Searching":
            print(time.perf_counter() - self.began, flush=True)
            os._exit(0)
application.MainWindow = Window
application.open_window(sample_path("week"))
"""


def expect(holds: object, what: str) -> None:
    print("ok    " if holds else "FAILED", what, flush=True)
    if not holds:
        sys.exit(1)


def files_in(folder: Path) -> dict[Path, float]:
    return {path: path.stat().st_mtime for path in folder.rglob("*") if path.is_file()}


def window_named(title: str) -> str:
    search = ["xdotool", "search", "--sync", "--onlyvisible", "--name", title]
    return subprocess.check_output(search, text=True, timeout=90).split()[0]


def try_first_search(wine: Wine, folder: Path) -> None:
    """Each try has a cache of its own, as after a fresh install."""

    def first_search(program: str, cache: str, processor: str = "") -> tuple[float, bool]:
        variables = {"NUMBA_CACHE_DIR": f"C:\\{cache}"}
        variables |= {"NUMBA_CPU_NAME": processor} if processor else {}
        printed = wine.call(folder / "runtime" / "python.exe", "-c", program, variables=variables)
        return float(printed.split()[0]), "Preparing" in printed

    for name, program, processor in (
        ("in the window", FIRST_CLICK, ""),
        ("in a script", FIRST_SEARCH, ""),
        ("on any x86-64", FIRST_SEARCH, "x86-64"),
    ):
        seconds, has_compiled = first_search(program, name, processor)
        is_at_once = seconds <= MOST_SECONDS_TO_SEARCH and not has_compiled
        expect(is_at_once, f"{name}, the first search begins after {seconds:.1f} s")
    for file in (wine.drive / "on any x86-64").rglob("*.nbc"):
        file.write_bytes(b"damaged")
    seconds, has_compiled = first_search(FIRST_SEARCH, "on any x86-64", "x86-64")
    expect(has_compiled, f"kernels that do not load are compiled instead, in {seconds:.0f} s")


def try_window(wine: Wine, folder: Path) -> None:
    wine.start(folder / "Wrenchtime.exe", "sample:week")
    window = window_named("week.*Wrenchtime")
    time.sleep(3)
    run("xdotool", "windowfocus", window, "key", "F5")
    time.sleep(MOST_SECONDS_TO_SEARCH)
    run("import", "-window", "root", WORK / "window.png")
    caches = list(wine.drive.glob("users/*/AppData/Local/Wrenchtime/Cache/search-*"))
    expect(caches and any(caches[0].rglob("*.nbc")), "the window takes the shipped kernels")
    time.sleep(10)
    expect(not any(caches[0].glob("*.ready")), "it has compiled none")
    run("xdotool", "key", "F1")
    expect(window_named("manual"), "F1 opens the manual")
    time.sleep(2)
    run("import", "-window", "root", WORK / "manual.png")
    expect(not any(wine.drive.rglob("errors.log")), "the window logged no error")
    wine.kill()


def try_commands(wine: Wine, folder: Path, plan: Path) -> None:
    def on_windows(path: Path) -> str:
        return str("C:\\" / PureWindowsPath(path.relative_to(wine.drive)))

    def wrenchtime(*arguments: str) -> dict[str, object]:
        command = on_windows(folder / "bin" / "wrenchtime.cmd")
        return dict(json.loads(wine.call("cmd", "/c", "call", command, *arguments, "--json")))

    found = wrenchtime("schedule", "sample:week", "--seconds", "2", "-o", on_windows(plan))
    by_rule = wrenchtime("schedule", "sample:week", "--method", "priority")
    expect(float(str(found["total"])) < float(str(by_rule["total"])), "the search beats the rule")
    packages = wrenchtime("packages", on_windows(plan), "--method", "milp")
    expect(packages["proven"], "a MILP study is solved")
    expect(wrenchtime("intervals", on_windows(plan))["routines"], "a SciPy study answers")
    wrenchtime("report", on_windows(plan), "-o", on_windows(pdf := plan.with_suffix(".pdf")))
    expect(pdf.read_bytes().startswith(b"%PDF"), "a PDF is written")


def plant_user_package(home: Path) -> Path:
    """As `pip install --user` would leave. Gives the file that it makes if it is ever loaded."""
    packages = home / "AppData" / "Roaming" / "Python" / "Python311" / "site-packages"
    packages.mkdir(parents=True)
    (packages / "usercustomize.py").write_text("open(__file__ + '.loaded', 'w').close()\n")
    return packages / "usercustomize.py.loaded"


def try_runtime(wine: Wine, folder: Path, loaded: Path) -> None:
    def python(program: str) -> str:
        return wine.call(folder / "runtime" / "python.exe", "-c", program).strip()

    expect(not loaded.exists(), "the user's own Python packages are never loaded")
    python("import site; site.main()")
    expect(loaded.exists(), "those packages are where `import site` finds them")
    memory = python("from wrenchtime.core.plan.memory_limit import *; print(usable_memory_bytes())")
    installed = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    expect(0.9 < int(memory) / installed < 1.1, "it knows how much memory the machine has")
    interval, window_id = python(WINDOW_SETTINGS).split()
    expect(float(interval) >= 0.001, "threads wait a whole millisecond for their turn")
    registered = wine.call("reg", "query", r"HKCU\Software\Classes\Wrenchtime.Plan")
    expect(
        re.search(rf"AppUserModelID\s+REG_SZ\s+{window_id}\s", registered),
        "plans open under the window's application id",
    )


def check(wine: Wine) -> None:
    def registry(key: str) -> str:
        return wine.call("reg", "query", key, "/s", may_fail=True)

    wine.complete(WORK / "stage" / "runtime" / "Lib" / "site-packages" / "PySide6")
    home = wine.drive / "users" / USER
    loaded = plant_user_package(home)
    wine.call(SETUP, "/S")
    folder = home / "AppData" / "Local" / "Programs" / "Wrenchtime"
    installed = files_in(folder)
    expect(installed, f"it installs silently for {USER}")
    # Wine does not store a shortcut's application id, so that part needs real Windows.
    shortcuts = [path.read_bytes() for path in home.rglob("Wrenchtime.lnk")]
    expect(any(b"Wrenchtime.exe" in each for each in shortcuts), "it is in the Start menu")
    expect("Wrenchtime\\bin" in registry(r"HKCU\Environment"), "the command is on PATH")
    opens_with = registry(r"HKCU\Software\Classes\.xlsx")
    expect(opens_with.count("Wrenchtime.Plan") == 1, "it is offered for .xlsx, and not the default")
    try_window(wine, folder)
    try_first_search(wine, folder)
    try_commands(wine, folder, home / "Semaine 9.xlsx")
    try_runtime(wine, folder, loaded)
    expect(files_in(folder) == installed, "using it writes nothing in its own folder")

    kept = folder / "runtime" / "my plan.xlsx"
    kept.write_bytes((home / "Semaine 9.xlsx").read_bytes())
    wine.call(SETUP, "/S")
    expect(set(files_in(folder)) == {*installed, kept}, "it upgrades in place")
    expect(registry(r"HKCU\Environment").count("Wrenchtime") == 1, "PATH names it once")
    wine.call(folder / "Uninstall Wrenchtime.exe", "/S")
    wine.wait()
    expect(list(files_in(folder)) == [kept], "uninstalling leaves the plan and nothing else")
    left = "".join(map(registry, (LISTED, r"HKCU\Environment", r"HKCU\Software\Classes")))
    expect("Wrenchtime" not in left, "uninstalling clears the registry")


def main() -> int:
    require("xvfb-run xdotool import", PACKAGES)
    if not SETUP.exists():
        sys.exit("Run installer/build.py first.")
    if "--on-screen" not in sys.argv:
        again = ["xvfb-run", "-a", "-s", "-screen 0 1400x820x24", sys.executable, *sys.argv]
        return subprocess.run([*again, "--on-screen"], check=False).returncode
    os.environ.pop("QT_QPA_PLATFORM", None)
    wine = Wine(WORK / "prefix", USER)
    try:
        check(wine)
    finally:
        wine.kill()
    return 0


if __name__ == "__main__":
    sys.exit(main())
