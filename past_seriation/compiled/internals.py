"""All that we use of numba beyond its public API. Each part is left out where it fails.

Kernels compute the same without these parts, but run or start more slowly.
`benchmarks/numba_internals.py` measures by how much.
"""

import contextlib
import functools
import hashlib
import pickle
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import Any, ClassVar, Self, TypeVar

import numba

from past_seriation.compiled import cache

F = TypeVar("F", bound=Callable[..., Any])

_TIDYING = ("sroa", "instruction_combine", "simplify_cfg")


def known_options(**options: bool) -> dict[str, bool]:
    """Those of these undocumented options of `njit` that this release of numba has."""
    try:
        known = numba.njit(lambda: None).targetdescr.options
    except AttributeError:
        return {}
    return {name: value for name, value in options.items() if hasattr(known, name)}


def linked_only() -> dict[str, type]:
    """The option of `njit` for a function that only compiled code calls.

    numba optimises every function with all that it calls, and makes machine code of it, only to do
    both again for its caller. With this option that is done once, for the kernel at the top.
    """
    return _compiler_with(_linked_library)


def optimised_once() -> dict[str, type]:
    """The option of `njit` for a kernel without reference counts.

    numba optimises each function, then the whole twice, mostly to remove reference counting.
    """
    return _compiler_with(_lean_library)


def _compiler_with(library_class: Callable[[], type]) -> dict[str, type]:
    try:
        from numba.core.compiler import Compiler
        from numba.core.targetconfig import ConfigStack

        from past_seriation.compiled.lowering import shorten

        library = library_class()
    except Exception:  # Changed internals can raise anything.
        return {}

    class OwnCompiler(Compiler):
        def __init__(self, *given: Any, **named: Any) -> None:
            super().__init__(*given, **named)
            self._stock = functools.partial(Compiler, *given, **named)

        @_with_room_for_frames
        def compile_extra(self, function: Callable[..., Any]) -> Any:
            try:
                return super().compile_extra(function)
            except Exception:  # If the fault is in the function, the stock compiler reports it.
                return self._stock().compile_extra(function)

        def define_pipelines(self) -> Any:
            state = self.state
            state.library = library(state.targetctx.codegen(), state.func_id.func_qualname)
            state.library.enable_object_caching()
            # numba compiles `min`, `rng.random` and the like again for each set of these options.
            if handed_down := ConfigStack.top_or_none():
                handed_down.forceinline = False
                handed_down.no_cpython_wrapper = handed_down.no_cfunc_wrapper = True
            pipelines = super().define_pipelines()
            for pipeline in () if state.flags.nrt else pipelines:
                shorten(pipeline)
            return pipelines

    return {"pipeline_class": OwnCompiler}


def _with_room_for_frames(function: F) -> F:
    """Give it a frame so large that the frames of all that it calls fit in the same block.

    CPython keeps frames in small blocks, and asks the system for a new one each time that a call
    crosses a block's end. The compiler's deep recursion would do that 200,000 times.
    """
    function.__code__ = function.__code__.replace(co_stacksize=2**16)
    return function


def _run(passes: Any, module: Any, builder: Any) -> None:
    from llvmlite.binding import PassBuilder

    # LLVM would take anything for a builder, and then crash where it should raise.
    if not isinstance(builder, PassBuilder):
        raise TypeError("numba gave no pass builder")
    passes.run(module, builder)


def _lean_library() -> type:
    from llvmlite.binding import ModulePassManager, create_new_module_pass_manager
    from numba.core.codegen import JITCodeLibrary, JITCPUCodegen

    tidying = [getattr(ModulePassManager, f"add_{name}_pass") for name in _TIDYING]
    builder, full_passes = JITCPUCodegen._pass_builder, JITCPUCodegen._module_pass_manager

    class LeanLibrary(JITCodeLibrary):
        def _optimize_functions(self, module: Any) -> None:
            """Only shrink the code, which is copied into every caller."""
            module.data_layout = self._codegen._data_layout
            passes = create_new_module_pass_manager()
            for add in tidying:
                add(passes)
            _run(passes, module, builder(self._codegen))

        def _optimize_final_module(self) -> None:
            passes, settings = full_passes(self._codegen)
            _run(passes, self._final_module, settings)

    return _checked(LeanLibrary)


def _linked_library() -> type:
    class NoMachineCode:
        def set_env(self, *_: object) -> None:
            """numba would write to an address in the machine code."""

    class LinkedLibrary(_lean_library()):  # type: ignore[misc]
        codegen = NoMachineCode()

        def _optimize_final_module(self) -> None:
            pass

        def _finalize_final_module(self) -> None:
            self._finalized = True

        def get_pointer_to_function(self, _name: str) -> int:
            return 0

    return _checked(LinkedLibrary)


def _checked(subclass: type) -> type:
    """An override that numba no longer calls would leave the others half done."""
    for name in vars(subclass):
        if not name.startswith("__"):
            getattr(subclass.__base__, name)
    return subclass


def attach_cache(dispatcher: Any) -> None:
    """Keep this compiled function on disk, if there is anywhere to write and numba allows it."""
    with contextlib.suppress(Exception):  # Changed internals can raise anything.
        if _entry(dispatcher.py_func) is not None:
            dispatcher._cache = _cache_class()(dispatcher.py_func)


def _entry(function: Callable[..., Any]) -> Path | None:
    # In a frozen program the code's own file name is relative, but the module's is not.
    return cache.entry_for(Path(function.__globals__["__file__"]).parent)


@functools.cache
def _cache_class() -> type:
    """numba's function cache, made to use our entries and to survive damage."""
    from numba.core import caching
    from numba.core.runtime import rtsys

    class EntryLocator(caching._CacheLocator):
        def __init__(self, function: Callable[..., Any]) -> None:
            self._py_file, self._entry = function.__globals__["__file__"], _entry(function)

        @classmethod
        def from_function(cls, function: Callable[..., Any], _file: str) -> Self:
            return cls(function)

        def get_cache_path(self) -> str:
            return str(self._entry)

        def get_source_stamp(self) -> str:
            return ""  # The entry's name already depends on the sources.

        def get_disambiguator(self) -> str:
            return "0"

    class ChecksummedCode(caching.CompileResultCacheImpl):
        """Damaged machine code would crash the process and not raise, so it carries a checksum."""

        _locator_classes: ClassVar = [EntryLocator]

        def reduce(self, compiled: Any) -> tuple[bytes, bytes]:
            payload = caching.dumps(super().reduce(compiled))
            return payload, hashlib.sha256(payload).digest()

        def rebuild(self, context: Any, stored: tuple[bytes, bytes]) -> Any:
            payload, checksum = stored
            if hashlib.sha256(payload).digest() != checksum:
                raise ValueError("damaged kernel")
            return super().rebuild(context, pickle.loads(payload))

    class KernelCache(caching.FunctionCache):
        _impl_class = ChecksummedCode
        _claim = contextlib.ExitStack()

        def load_overload(self, signature: Any, context: Any) -> Any:
            """If another process is compiling it, wait for that, which ends sooner."""
            if compiled := self._loaded(signature, context):
                return compiled
            self._claim.close()  # A compilation that was interrupted still holds its claim.
            self._claim = cache.claim(
                Path(self.cache_path), f"{self._py_func.__qualname__} {signature}"
            )
            if compiled := self._loaded(signature, context):
                self._claim.close()
            return compiled

        def _loaded(self, signature: Any, context: Any) -> Any:
            try:
                # numba's own method first imports its whole compiler. Finished code needs only the
                # symbols of its memory manager, and of hashing if it has sets or dictionaries.
                rtsys.initialize(context)
                import_module("numba.cpython.hashing")
                compiled = self._load_overload(signature, context)
                # Two programs compiling at once can file one signature's code under another's.
                if compiled and compiled.signature.args == tuple(signature):
                    return compiled
            except Exception:  # A damaged file can raise anything. Forget it and compile again.
                with contextlib.suppress(Exception):
                    self.flush()
            return None

        def save_overload(self, signature: Any, compiled: Any) -> None:
            # A full disk costs only the next start's time.
            with contextlib.suppress(Exception), self._claim:
                # One kernel was missing or damaged, so others may be.
                cache.mark_incomplete()
                super().save_overload(signature, compiled)
                cache.remove_old_entries(Path(self.cache_path).parent)

    return KernelCache
