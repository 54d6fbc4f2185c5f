"""The saving property test at length, with outside judges: python tools/check_saving.py [COUNT]

LibreOffice (`soffice`) works out each saved workbook's formulas afresh, and `openxml-audit`
checks its XML against the schema. Both must be on the PATH.
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

TESTS = Path(__file__).resolve().parents[1] / "tests"
sys.path[:0] = [str(TESTS), str(TESTS / "excel")]

from test_their_workbooks import save_with_edits  # noqa: E402
from workbooks import check_values  # noqa: E402

BATCH = 100
ALWAYS_RECALCULATE = """<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Office.Calc/Formula/Load">
<prop oor:name="OOXMLRecalcMode"><value>0</value></prop></item></oor:items>"""


def recalculated(paths: list[Path], folder: Path) -> Path:
    (folder / "profile/user").mkdir(parents=True)
    (folder / "profile/user/registrymodifications.xcu").write_text(ALWAYS_RECALCULATE)
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", folder / "out"]
    subprocess.run([*command, *paths], check=True, capture_output=True)
    return folder / "out"


def schema_errors(folder: Path, count: int) -> list[str]:
    command = ["openxml-audit", "-f", "microsoft365", "-o", "json", "-r", folder]
    reports = json.loads(subprocess.run(command, capture_output=True, check=False).stdout)
    assert len(reports) == count
    return [
        f"seed {Path(report['file']).stem}: {each['description']}"
        for report in reports
        for each in report["errors"]
        if each["severity"] == "error"
    ]


def faults_in(seeds: range) -> list[str]:
    with tempfile.TemporaryDirectory() as name:
        (folder := Path(name, "saved")).mkdir()
        paths = {seed: folder / f"{seed}.xlsx" for seed in seeds}
        saved = {seed: save_with_edits(seed, Path(name, paths[seed].name)) for seed in seeds}
        for path in paths.values():  # Away from their backups.
            Path(name, path.name).rename(path)
        faults = schema_errors(folder, len(paths))
        out = recalculated(list(paths.values()), Path(name))
        for seed, path in paths.items():
            try:
                check_values(*saved[seed], out / path.name)
            except AssertionError:
                faults.append(f"seed {seed}: a formula has the wrong value")
    return faults


if __name__ == "__main__":
    count = int(sys.argv[1]) if sys.argv[1:] else 1000
    batches = (range(first, min(first + BATCH, count)) for first in range(0, count, BATCH))
    found = [fault for seeds in batches for fault in faults_in(seeds)]
    print(*found, f"{count} workbooks, {len(found)} faults", sep="\n")
    sys.exit(bool(found))
