"""`past-seriation compile`: do now the compiling that each model's first run would wait for."""

import contextlib
import os
from argparse import Namespace

from past_seriation import analysis
from past_seriation.compiled.cache import mark_complete
from past_seriation.methods import methods
from past_seriation.settings import Settings


def main(_arguments: Namespace) -> int:
    # The window starts this in the background, where it must give way to the user's own run.
    with contextlib.suppress(AttributeError, OSError):
        os.nice(10)
    for name, method in methods().items():
        for changes in method.compiled_by:
            ordering = analysis.run(method.takes.example(), Settings(model=name, **changes))
            # Only now, since a first Run may be waiting for the first sampler.
            from past_seriation.report.summary import summary

            summary(ordering)
    mark_complete()
    return 0
