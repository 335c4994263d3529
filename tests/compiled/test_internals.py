import subprocess
import sys

import pytest

from past_seriation.compiled.internals import known_options, linked_only, optimised_once

WITHOUT_OPTIONS = """
import numpy as np
from past_seriation.compiled import internals
internals.known_options = internals.linked_only = internals.optimised_once = lambda **options: {}
from past_seriation.compiled.jit import lean_kernel
from past_seriation.compiled.lane_math import running_sum
from past_seriation.compiled.lanes import lane, load
print(lean_kernel(lambda x: lane(running_sum(load(x, 0)), 15))(np.arange(16, dtype=np.float32)))
"""


def test_this_numba_has_every_option_that_speeds_up_the_kernels():
    options = {"_nrt": False, "forceinline": True}
    options |= {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    assert known_options(**options, no_such_option=True) == options
    assert linked_only() and optimised_once()


def test_kernels_compile_without_those_options():
    assert float(subprocess.check_output([sys.executable, "-c", WITHOUT_OPTIONS])) == 120


# numba itself keeps its method, while the short cuts meet a changed one.
CHANGED = """
import sys
import numpy as np
from numba.core.codegen import JITCPUCodegen as Codegen
stock, met = getattr(Codegen, sys.argv[1]), []
def changed(*given, **named):
    if "past_seriation" in sys._getframe(1).f_globals["__name__"]:
        return met.append(True)
    return stock(*given, **named)
setattr(Codegen, sys.argv[1], changed)
from past_seriation.compiled.jit import inner, lean_kernel
second = inner(lambda x: x[1])
print(lean_kernel(lambda x: second(x) + 1)(np.arange(3)), bool(met))
"""


@pytest.mark.parametrize("method", ["_module_pass_manager", "_pass_builder"])
def test_the_stock_compiler_takes_over_when_an_internal_returns_something_else(method):
    printed = subprocess.check_output([sys.executable, "-c", CHANGED, method], text=True)
    assert printed.split() == ["2", "True"]
