"""Work that numba is spared. This reaches into it, so an untried release goes the long way."""

from collections.abc import Callable
from typing import Any

import numba
from numba.core import codegen, compiler, compiler_machinery, ir, typed_passes, types
from numba.core.types import containers

_IS_TRIED = (0, 61) <= numba.version_info.short <= (0, 68)


class _WithoutMachineCode:
    """A code generator for a library that has no address in which to keep its environment."""

    def __init__(self, generator: Any) -> None:
        self._generator = generator

    def __getattr__(self, name: str) -> Any:
        return getattr(self._generator, name)

    def set_env(self, *_: Any) -> None:
        pass


class _LinkedOnly(codegen.JITCodeLibrary):  # type: ignore[misc]
    @property
    def codegen(self) -> Any:
        return _WithoutMachineCode(self._codegen)

    def _optimize_final_module(self) -> None:
        """The entry that it is linked into does that, once."""

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0


def _unsigned(index: Any) -> Any:
    if isinstance(index, containers.BaseTuple):
        return containers.Tuple(list(map(_unsigned, index)))
    return types.uintp if isinstance(index, types.Integer) else index


@compiler_machinery.register_pass(mutates_CFG=False, analysis_only=False)
class _IndexFromZero(compiler_machinery.FunctionPass):  # type: ignore[misc]
    """Makes every index unsigned, so that none is tested for counting from the end."""

    _name = "index_from_zero"

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        for step, signature in list(state.calltypes.items()):
            is_indexing = isinstance(step, ir.SetItem) or getattr(step, "op", "") == "getitem"
            if is_indexing and isinstance(signature.args[0], types.Array):
                array, index, *value = state.calltypes.pop(step).args
                state.calltypes[step] = signature.replace(args=(array, _unsigned(index), *value))
        return True


class _Compiler(compiler.Compiler):  # type: ignore[misc]
    def define_pipelines(self) -> Any:
        state = self.state
        state.library = _LinkedOnly(state.targetctx.codegen(), state.func_id.func_qualname)
        return super().define_pipelines()


class _FromZeroCompiler(_Compiler):
    def define_pipelines(self) -> Any:
        (pipeline,) = super().define_pipelines()
        pipeline.add_pass_after(_IndexFromZero, typed_passes.NoPythonSupportedFeatureValidation)
        pipeline.finalize()
        return [pipeline]


def _widest(kind: Any) -> Any:
    if isinstance(kind, types.IntegerLiteral) or kind in (types.int16, types.int32):
        return types.int64
    return types.boolean if isinstance(kind, types.Boolean) else kind


def for_kernels_only(
    function: Callable[..., Any], *, from_zero: bool = False, **options: Any
) -> Any:
    """Halves the time to compile.

    numba would make machine code for the function, with all that it calls, though that is never
    run. And it would compile it again for every width of integer and every constant it is given.
    """
    if not _IS_TRIED:
        return numba.njit(no_cpython_wrapper=True, **options)(function)
    pipeline = _FromZeroCompiler if from_zero else _Compiler
    kernel = numba.njit(no_cpython_wrapper=True, pipeline_class=pipeline, **options)(function)
    template = kernel.get_call_template
    kernel.get_call_template = lambda given, named: template(
        tuple(map(_widest, given)), {name: _widest(kind) for name, kind in named.items()}
    )
    return kernel


def load_without_compiler(kernel: Any) -> None:
    """Halves the time to load: numba would first import all that it can compile, and SciPy."""
    if _IS_TRIED:
        kernel._cache.load_overload = kernel._cache._load_overload
