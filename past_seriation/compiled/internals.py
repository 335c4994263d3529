"""All that we use of numba beyond its public API. Each part is left out where numba lacks it.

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
from typing import Any, ClassVar, Self

import numba

from past_seriation.compiled import cache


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
    try:
        return {"pipeline_class": _linking_compiler()}
    except (ImportError, AttributeError):
        return {}


def _linking_compiler() -> type:
    from numba.core import codegen, compiler

    class NoMachineCode:
        def set_env(self, *_: object) -> None:
            """numba would write to an address in the machine code."""

    class LinkedLibrary(codegen.JITCodeLibrary):
        codegen = NoMachineCode()

        def _optimize_final_module(self) -> None:
            pass

        def _finalize_final_module(self) -> None:
            self._finalized = True

        def get_pointer_to_function(self, _name: str) -> int:
            return 0

    # An override that numba no longer calls would leave the others half done.
    for name in vars(LinkedLibrary):
        getattr(codegen.JITCodeLibrary, name)

    class LinkingCompiler(compiler.Compiler):
        def define_pipelines(self) -> Any:
            state = self.state
            state.library = LinkedLibrary(state.targetctx.codegen(), state.func_id.func_qualname)
            return super().define_pipelines()

    return LinkingCompiler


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

        def load_overload(self, signature: Any, context: Any) -> Any:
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
            with contextlib.suppress(Exception):  # A full disk costs only the next start's time.
                # One kernel was missing or damaged, so others may be.
                cache.mark_incomplete()
                super().save_overload(signature, compiled)
                cache.remove_old_entries(Path(self.cache_path).parent)

    return KernelCache
