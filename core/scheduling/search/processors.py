"""Which of the installer's two sets of kernels this machine takes."""

import os
from collections.abc import Mapping

import numba
from llvmlite import binding

NEWER, ANY = "x86-64-v3", "x86-64"
"""The first runs on most processors since 2013, and anneals in two thirds of the time."""
_NEWER_NEEDS = "avx avx2 bmi bmi2 cx16 f16c fma lzcnt movbe popcnt sahf sse3 sse4.1 sse4.2 ssse3"


def processor_with(features: Mapping[str, bool]) -> str:
    return NEWER if all(features.get(name) for name in _NEWER_NEEDS.split()) else ANY


def compile_for_shipped() -> str:
    """numba loads a kernel only if it was made for the processor that it would now compile for."""
    try:
        features = binding.get_host_cpu_features()
    except RuntimeError:
        features = {}
    name = os.environ.setdefault("NUMBA_CPU_NAME", processor_with(features))
    os.environ["NUMBA_CPU_FEATURES"] = "+sse2"  # Left blank, it would be all of this machine's.
    numba.config.reload_config()
    return name
