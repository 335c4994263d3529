"""The decorators of all compiled code.

A kernel may call kernels of its own folder and of this one; the cache is keyed on those sources.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from past_seriation.compiled.internals import (
    attach_cache,
    known_options,
    linked_only,
    optimised_once,
)

F = TypeVar("F", bound=Callable[..., Any])

# Sums may be reordered, which lets loops use vector instructions; infinities keep their meaning.
_OPTIONS = {"nogil": True, "error_model": "numpy", "fastmath": {"reassoc", "contract", "nsz"}}
_NO_REFERENCE_COUNTS = known_options(_nrt=False)
_NO_PYTHON_ENTRY = known_options(no_cpython_wrapper=True, no_cfunc_wrapper=True)
# An entry from Python would need the machine code that `linked_only` leaves out.
_LINKED_ONLY = linked_only() if _NO_PYTHON_ENTRY else {}
_CALLED_BY_KERNELS = _NO_REFERENCE_COUNTS | _NO_PYTHON_ENTRY | _LINKED_ONLY
_LEAN = _NO_REFERENCE_COUNTS | known_options(no_cfunc_wrapper=True) | optimised_once()
_ALWAYS_INLINED = known_options(forceinline=True)


def _cached(dispatcher: Any) -> Any:
    if not numba.config.DISABLE_JIT:
        attach_cache(dispatcher)
    return dispatcher


def kernel(function: F) -> F:
    """Compile a function that Python calls. It releases the GIL and is cached on disk."""
    return cast(F, _cached(numba.njit(**_OPTIONS)(function)))


def lean_kernel(function: F) -> F:
    """A `kernel` that makes no new arrays, and so can go without reference counting."""
    return cast(F, _cached(numba.njit(**_LEAN, **_OPTIONS)(function)))


def inner(function: F) -> F:
    """Compile a function that only compiled code calls, and that makes no new arrays.

    Without reference counting, a call that passes a tuple of arrays costs no atomic operations.
    It has no entry from Python, which shortens compiling, so a test needs a compiled driver.
    It must not return an array to a `kernel`, which would release a reference it was never given.
    """
    return cast(F, numba.njit(**_CALLED_BY_KERNELS, **_OPTIONS)(function))


def inline(function: F) -> F:
    """Like `inner`, for a small function that is to be compiled into each of its callers."""
    return cast(F, numba.njit(**_ALWAYS_INLINED, **_CALLED_BY_KERNELS, **_OPTIONS)(function))
