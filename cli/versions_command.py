"""`wrenchtime versions`."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from wrenchtime.cli import runner
from wrenchtime.cli.runner import Answer, Handler
from wrenchtime.core.excel.grids import read_file
from wrenchtime.core.excel.versions import contents_of, plan_in, replace_keeping, versions_of
from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.progress import Progress


def declare(_: str, parser: ArgumentParser) -> Handler:
    parser.add_argument("plan", metavar="IN", type=Path, help="a workbook or a report")
    parser.add_argument(
        "--restore", type=int, metavar="N", help="put version N in its place; 1 is the latest"
    )
    runner.add_output_argument(parser, "where to put that version instead")
    return _versions


def _versions(options: Namespace, _: Progress) -> Answer:
    versions = versions_of(options.plan)
    if options.restore is None:
        if options.output:
            raise PlanError("-o needs --restore, to say which version to put there.")
        found = [
            {"number": n, "replaced": v.replaced_at, "holds": contents_of(v), "file": v.path}
            for n, v in enumerate(versions, 1)
        ]
        table = [["N", "Replaced", "Holds", "File"], *([*map(str, v.values())] for v in found)]
        lines = runner.aligned(table) if found else [f"{options.plan} has no earlier versions."]
        return Answer({"versions": found}, lines)
    if not 1 <= options.restore <= len(versions):
        raise PlanError(f"{options.plan} has no version {options.restore}; it has {len(versions)}.")
    path, content = options.output or options.plan, read_file(versions[options.restore - 1].path)
    warning = replace_keeping(path, content, plan_in(content))
    runner.warn([warning] * bool(warning))
    return Answer({"file": path}, [f"Saved {path}"])
