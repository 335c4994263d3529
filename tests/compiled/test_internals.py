import subprocess
import sys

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
