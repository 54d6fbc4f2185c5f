"""Set up this checkout and work in it. Needs only Python 3.11 or later.

python dev.py run [ARGUMENTS]    open the window, or run a command
python dev.py test [ARGUMENTS]   ruff, mypy, import-linter, then pytest with the arguments
"""

import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PROGRAMS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PYTHON = PROGRAMS / ("python.exe" if os.name == "nt" else "python")
PACKAGES = ("cli", "core", "gui", "resources", "samples")
QT_LIBRARIES = (
    "libegl1 libgl1 libglib2.0-0 libdbus-1-3 libfontconfig1 libfreetype6 libx11-6 libxkbcommon0 "
    "fonts-dejavu-core libx11-xcb1 libxkbcommon-x11-0 libxcb-cursor0 libxcb-icccm4 "
    "libxcb-keysyms1 libxcb-image0 libxcb-randr0 libxcb-render-util0 libxcb-shape0 libxcb-xkb1"
)


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def set_up_step(*command: str | Path) -> None:
    """Run a set-up command. Its output goes to stderr, so that `--json` stays clean."""
    quiet = os.environ | {"DEBIAN_FRONTEND": "noninteractive"}
    if subprocess.run(command, cwd=ROOT, stdout=sys.stderr, env=quiet, check=False).returncode:
        sys.exit("Set-up failed at: " + " ".join(map(str, command)))


def missing_debian_packages() -> list[str]:
    if not shutil.which("dpkg-query"):
        return []
    query = ["dpkg-query", "-W", "-f", "${db:Status-Status} ${Package}\n"]
    lines = subprocess.run(query, capture_output=True, text=True, check=False).stdout.splitlines()
    # Debian 13 added "t64" to the names of some libraries.
    installed = {
        line.split()[1].removesuffix("t64") for line in lines if line.startswith("installed")
    }
    missing = [name for name in QT_LIBRARIES.split() if name not in installed]
    try:
        import ensurepip  # noqa: F401
    except ImportError:
        missing.append("python3-venv")
    return missing


def install_system_packages() -> None:
    missing = missing_debian_packages()
    if not missing:
        return
    install = ["apt-get", "install", "-y", "-qq", "--no-install-recommends", *missing]
    sudo = [] if os.geteuid() == 0 else ["sudo", "-n"]
    if sudo and (
        not shutil.which("sudo")
        or subprocess.run([*sudo, "true"], capture_output=True, check=False).returncode
    ):
        say("System packages are missing, and this user may not install them. Run:")
        say("  sudo apt-get update && sudo " + " ".join(install))
        return
    say("Installing system packages: " + " ".join(missing))
    set_up_step(*sudo, "apt-get", "update", "-qq")
    set_up_step(*sudo, *install)


def make_environment() -> None:
    recipe = b"".join(
        (ROOT / name).read_bytes() for name in ("pyproject.toml", "requirements.lock")
    )
    fingerprint = hashlib.sha256(recipe + bytes(ROOT)).hexdigest()
    stamp = ENVIRONMENT / "fingerprint"
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == fingerprint:
        return
    say("Making the environment in .venv (a few minutes, once)")
    set_up_step(sys.executable, "-m", "venv", ENVIRONMENT)
    install = (PYTHON, "-m", "pip", "install", "--quiet", "--no-deps")
    set_up_step(*install, "-r", "requirements.lock")
    set_up_step(*install, "--no-build-isolation", "-e", ".")
    stamp.write_text(fingerprint)


def has_display() -> bool:
    names = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    return sys.platform != "linux" or any(os.environ.get(name) for name in names)


def run(arguments: list[str]) -> int:
    if not arguments and not has_display():
        say("There is no display, so here is the sample week, scheduled.")
        (ROOT / "build").mkdir(exist_ok=True)
        arguments = ["schedule", "sample:week", "-o", str(ROOT / "build" / "week.xlsx")]
    return subprocess.run([PYTHON, "-m", "wrenchtime.cli", *arguments], check=False).returncode


def copy_for_checkers() -> Path:
    """The source under its import names, which mypy and import-linter need to see on disk."""
    tree = ROOT / "build" / "typing"
    shutil.rmtree(tree, ignore_errors=True)
    skipped = shutil.ignore_patterns("__pycache__")
    for package in PACKAGES:
        shutil.copytree(ROOT / package, tree / "wrenchtime" / package, ignore=skipped)
    return tree


def test(arguments: list[str]) -> int:
    tree = str(copy_for_checkers())
    checks: list[tuple[list[str | Path], dict[str, str]]] = [
        ([PYTHON, "-m", "ruff", "check", "."], {}),
        ([PYTHON, "-m", "ruff", "format", "--check", "."], {}),
        ([PYTHON, "-m", "mypy", "-p", "wrenchtime"], {"MYPYPATH": tree}),
        ([PYTHON, "-m", "mypy", "dev.py", "installer"], {}),
        ([PROGRAMS / "lint-imports", "--no-cache"], {"PYTHONPATH": tree}),
        ([PYTHON, "-m", "pytest", "-n", "logical", "--maxprocesses=4", *arguments], {}),
    ]
    failed = [
        subprocess.run(command, cwd=ROOT, env=os.environ | extra, check=False).returncode
        for command, extra in checks
    ]
    return int(any(failed))


def main() -> int:
    commands = {"run": run, "test": test}
    if len(sys.argv) < 2 or sys.argv[1] not in commands:
        say(__doc__)
        return 2
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("Wrenchtime needs Python 3.11 or later.")
    install_system_packages()
    make_environment()
    return commands[sys.argv[1]](sys.argv[2:])


if __name__ == "__main__":
    sys.exit(main())
