"""Builds dist/Wrenchtime-Setup-<version>.exe on Debian, with Python 3.11."""

import argparse
import subprocess
import sys
import tomllib
from pathlib import Path, PureWindowsPath

from downloads import ROOT, WORK, require, run
from kernels import add_kernels
from payload import OFFICIAL_RUNTIME, stage

MOST_MEGABYTES = 120
VERSION = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
SETUP = ROOT / "dist" / f"Wrenchtime-Setup-{VERSION}.exe"


def removals(folder: Path) -> str:
    """The uninstaller's lines: each file by name, and each folder once it is empty."""
    lines = []
    for path in sorted(folder.rglob("*"), reverse=True):
        place = str(PureWindowsPath(path.relative_to(folder))).replace("$", "$$")
        lines.append(f'{"RMDir" if path.is_dir() else "Delete"} "$INSTDIR\\{place}"\n')
    return "".join(lines)


def build(official: Path | None, *, is_quick: bool) -> int:
    require("makensis", "nsis")
    folder, listing = WORK / "stage", WORK / "removals.nsh"
    stage(folder, official)
    add_kernels(folder / "runtime")
    label = VERSION if official else f"{VERSION} (test build)"
    names = {"VERSION": VERSION, "LABEL": label, "STAGE": folder, "OUT": SETUP}
    names |= {"COMPRESSOR": "zlib" if is_quick else "lzma", "REMOVALS": listing}
    makensis = ("makensis", "-V1", *(f"-D{name}={value}" for name, value in names.items()))
    run(*makensis, ROOT / "installer" / "launcher.nsi")
    listing.write_text(removals(folder), encoding="utf-8-sig")
    SETUP.parent.mkdir(exist_ok=True)
    run(*makensis, ROOT / "installer" / "wrenchtime.nsi")
    megabytes = SETUP.stat().st_size / 1e6
    print(f"{SETUP.relative_to(ROOT)}: Wrenchtime {label}, {megabytes:.0f} MB")
    if megabytes > MOST_MEGABYTES and not is_quick:
        sys.exit(f"That is more than {MOST_MEGABYTES} MB.")
    return 0


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    about = f"python.org's {OFFICIAL_RUNTIME}; without it, a repack makes a test build"
    parser.add_argument("--runtime", type=Path, help=about)
    parser.add_argument("--quick", action="store_true", help="compress less, to try a change")
    asked = parser.parse_args()
    if sys.version_info[:2] != (3, 11):
        sys.exit("Run this with Python 3.11: it compiles the modules that the installer carries.")
    if Path(sys.prefix) != ROOT / ".venv":
        run(sys.executable, ROOT / "dev.py", "run", "--version")
        again = [str(ROOT / ".venv" / "bin" / "python"), *sys.argv]
        return subprocess.run(again, check=False).returncode
    return build(asked.runtime, is_quick=asked.quick)


if __name__ == "__main__":
    sys.exit(main())
