"""All that we use of numba beyond its public API. Each part is left out where numba lacks it.

Kernels compute the same without these parts, but run or start more slowly.
`benchmarks/numba_internals.py` measures by how much.
"""

import contextlib
import functools
import hashlib
import pickle
from collections.abc import Callable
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
                compiled = super().load_overload(signature, context)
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
