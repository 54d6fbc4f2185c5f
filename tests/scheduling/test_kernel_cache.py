"""How the compiled kernels are found, shipped, made again and cleared away."""

import importlib.util
import os
import sys
import time
from pathlib import Path
from types import SimpleNamespace

import pytest
from kernels import PROCESSORS, entry_names
from plans import random_plan

import wrenchtime.core
from wrenchtime.core import Progress, schedule
from wrenchtime.core.scheduling.search import compilation, jit, kernel_cache, kernel_loading
from wrenchtime.core.scheduling.search.compilation import share_compiled, wait_until_compiled
from wrenchtime.core.scheduling.search.kernel_loading import PARTS, Part, load_or_compile, loads
from wrenchtime.core.scheduling.search.processors import ANY, NEWER, processor_with

SOURCE = """
import numpy as np
from wrenchtime.core.scheduling.search.jit import entry, inner

@inner
def doubled(number):
    return 2 * number

@entry
def total(number):
    return doubled(number) + doubled(np.int32(number)) + doubled(1)
"""


@pytest.fixture
def started(tmp_path, monkeypatch):
    """Imports a small kernel anew, as a program does when it starts, with a cache of that name."""
    (source := tmp_path / "sums.py").write_text(SOURCE)

    def started(cache):
        monkeypatch.setattr(jit, "cache_folder", lambda: tmp_path / cache)
        spec = importlib.util.spec_from_file_location("sums", source)
        monkeypatch.setitem(sys.modules, "sums", sums := importlib.util.module_from_spec(spec))
        spec.loader.exec_module(sums)
        return sums, Part((sums.total,), lambda _: sums.total(5))

    return started


def test_a_kernel_is_compiled_once_and_then_loads(started):
    sums, part = started("cache")
    assert not loads(part)
    assert not sums.total.signatures
    load_or_compile(part, (shares := []).append)
    assert shares == [0.5, 1]
    assert (sums.total(5), len(sums.doubled.signatures)) == (22, 1)
    sums, part = started("cache")
    assert loads(part)
    assert (sums.total(2**31 - 1), sums.doubled.signatures) == (4 * (2**31 - 1) + 2, [])


@pytest.mark.parametrize("files", ["*.nbc", "*.nbi"])
def test_a_damaged_cache_is_compiled_again(files, started, tmp_path):
    load_or_compile(started("cache")[1])
    next((tmp_path / "cache").rglob(files)).write_bytes(b"damaged")
    _, part = started("cache")
    assert not loads(part)
    load_or_compile(part)
    assert loads(started("cache")[1])


def test_shipped_kernels_load_and_do_not_replace_those_compiled_since(
    started, tmp_path, monkeypatch
):
    load_or_compile(started("builder")[1])
    monkeypatch.setattr(jit, "_SHIPPED_HERE", shipped := next((tmp_path / "builder").iterdir()))
    assert loads(started("user")[1])
    next(shipped.glob("*.nbc")).write_bytes(b"damaged")
    assert loads(started("user")[1])
    assert not loads(started("another user")[1])


def test_only_this_installs_old_caches_and_long_unused_ones_are_cleared(tmp_path):
    ours, theirs, old, new = (letter * 12 for letter in "abcd")
    days_unused = {
        f"search-{ours}-{new}": 99,
        f"search-{theirs}-{new}": 29,
        "search-results": 99,
        f"search-{ours}-{old}": 0,
        f"search-{theirs}-{old}": 31,
        f"search-{old}": 31,
    }
    for name, days in days_unused.items():
        (tmp_path / name / "search").mkdir(parents=True)
        os.utime(tmp_path / name, (time.time() - days * 86400,) * 2)
    kernel_cache.clear_old_caches(tmp_path / f"search-{ours}-{new}")
    assert {path.name for path in tmp_path.iterdir()} == set(list(days_unused)[:3])
    # It has now been used, so the other install leaves it alone.
    kernel_cache.clear_old_caches(tmp_path / f"search-{theirs}-{new}")
    assert (tmp_path / f"search-{ours}-{new}").exists()


def test_a_processor_that_lacks_any_newer_instruction_gets_the_plain_kernels():
    level_3 = "avx avx2 bmi bmi2 cx16 f16c fma lzcnt movbe popcnt sahf sse3 sse4.1 sse4.2 ssse3"
    has = dict.fromkeys(level_3.split(), True)
    assert PROCESSORS == (NEWER, ANY)
    assert processor_with(has) == NEWER
    assert {processor_with(has | {name: False}) for name in has} == {processor_with({})} == {ANY}


def test_progress_counts_functions_and_then_goes_on_at_their_pace():
    assert share_compiled(0.5, 3, 4) == pytest.approx(0.35)
    shares = [share_compiled(1, 7, seconds) for seconds in (7, 9, 60)]
    assert shares == pytest.approx([0.7, 0.9, 0.99])


@pytest.fixture
def steps(tmp_path, monkeypatch):
    """What getting ready does, in order, where the first part is in the cache if `is_sound`."""
    done = SimpleNamespace(taken=[], is_sound=False, repairs=True)

    def compiler(part):
        def wait(progress, meanwhile):
            meanwhile()
            done.is_sound = done.repairs and not progress.stopped

        done.taken.append(f"{part} apart")
        return SimpleNamespace(process=SimpleNamespace(wait=wait), share=0.25)

    for name, value in {"_Compiler": compiler, "_compilers": [], "_loaded": set()}.items():
        monkeypatch.setattr(compilation, name, value)
    monkeypatch.setattr(kernel_cache, "cache_folder", lambda: tmp_path)
    monkeypatch.setattr(kernel_cache, "clear_old_caches", lambda _: done.taken.append("cleared"))
    monkeypatch.setattr(kernel_loading, "loads", lambda _: done.is_sound)
    monkeypatch.setattr(
        kernel_loading, "load_or_compile", lambda _: done.is_sound or done.taken.append("here")
    )
    return done


APART = ["annealing apart", "others apart"]


@pytest.mark.parametrize(
    ("found", "is_sound", "repairs", "taken"),
    [
        ("nothing", False, True, APART),
        ("marks", True, True, []),
        ("one mark", True, True, APART),
        ("shipped", True, True, []),
        ("marks", False, True, APART),
        ("shipped", False, True, APART),
        ("nothing", False, False, [*APART, "here", "here"]),
    ],
)
def test_it_compiles_apart_only_if_it_must_and_here_only_if_that_fails(
    found, is_sound, repairs, taken, steps, tmp_path, monkeypatch
):
    steps.is_sound, steps.repairs, reports = is_sound, repairs, set()
    for part in {"marks": PARTS, "one mark": ["others"]}.get(found, ()):
        (tmp_path / f"{part}.ready").touch()
    if found == "shipped":
        monkeypatch.setattr(kernel_cache, "SHIPPED", tmp_path)
    for _ in range(2):
        assert wait_until_compiled(Progress(lambda share, _: reports.add(share)))
    assert (steps.taken, reports) == ([*taken, "cleared"], {0.25} if taken else set())


def test_a_compiler_ends_well_and_is_as_far_as_it_last_said(compiled):
    compiler = compilation._Compiler("others")
    assert compiler.process.wait(Progress())
    assert (kernel_cache.cache_folder() / "others.ready").exists()
    compiler._shares.write_text("0.100\r\n0.500\r\n")
    assert compiler.share == pytest.approx(0.35)


def test_stopped_while_compiling_it_loads_nothing(steps):
    (progress := Progress()).stop.set()
    assert (wait_until_compiled(progress), steps.taken) == (False, APART)


def test_the_parts_hold_every_kernel_in_the_one_form_that_a_search_calls(compiled):
    for objective in ("cost", "finish"):
        schedule(random_plan(1, objective=objective), iterations=50)
    kernels = [kernel for part in PARTS.values() for kernel in part.kernels]
    assert [len(kernel.signatures) for kernel in kernels] == [1] * len(kernels)
    names = {f"{kernel.__module__.rpartition('.')[2]}.{kernel.__name__}" for kernel in kernels}
    assert names == entry_names(Path(wrenchtime.core.__file__).parent / "scheduling")
