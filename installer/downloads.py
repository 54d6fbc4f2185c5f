"""Gets the tools and Windows packages that the build and its check need."""

import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
WORK = ROOT / "build" / "installer"
FOR_WINDOWS = ("--platform", "win_amd64", "--python-version", "3.11", "--only-binary=:all:")


def run(*command: str | Path) -> None:
    subprocess.run(command, check=True)


def pip(*arguments: str | Path) -> None:
    run(sys.executable, "-m", "pip", "--quiet", *arguments)


def require(programs: str, packages: str) -> None:
    """Install Debian's packages if one of these programs is missing."""
    if all(map(shutil.which, programs.split())):
        return
    if os.geteuid():
        sys.exit(f"First run: sudo apt-get install {packages}")
    run("apt-get", "update", "-qq")
    run("apt-get", "install", "-y", "-qq", "--no-install-recommends", *packages.split())


def download(requirement: str, *options: str) -> Path:
    folder = WORK / "downloads" / requirement
    if not any(folder.glob("*")):
        pip("download", "--no-deps", "--dest", folder, *(options or FOR_WINDOWS), requirement)
    return next(folder.iterdir())


def verified(path: Path, sha256: str) -> Path:
    if hashlib.sha256(path.read_bytes()).hexdigest() != sha256:
        sys.exit(f"{path.name} does not have the pinned checksum {sha256}.")
    return path
