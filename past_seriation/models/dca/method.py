"""The record of detrended correspondence analysis."""

import threading
from collections.abc import Iterator
from dataclasses import replace

from past_seriation.data.occurrences import Occurrences
from past_seriation.methods.citations import Citation
from past_seriation.methods.options import Option, Switch, Whole
from past_seriation.models.classic.method import AXIS, CORRESPONDENCE
from past_seriation.posterior.ordering import Ordering
from past_seriation.sampling.progress import OnProgress
from past_seriation.settings import Settings


def _run(data: Occurrences, settings: Settings, _: OnProgress, stop: threading.Event) -> Ordering:
    from past_seriation.models.classic.ordering import order
    from past_seriation.models.dca.detrending import detrended

    return order(data, settings, stop, lambda table: detrended(table, settings.value("segments")))


def _describe(ordering: Ordering) -> Iterator[str]:
    value = ordering.settings.value
    yield (
        f"Sites were ordered along axis {value('axis')} of a detrended correspondence analysis of "
        f"the {'presences' if value('presences_only') else 'counts'} (Hill & Gauch 1980), with "
        f"{value('segments')} segments and non-linear rescaling."
    )


DETRENDED = replace(
    CORRESPONDENCE,
    name="dca",
    title="DCA",
    phrase="detrended correspondence analysis (DCA)",
    byline="detrended CA",
    description="Correspondence analysis without its arch. One order, with no measure of doubt.",
    options=(
        AXIS,
        Option("presences_only", "Presences only", False, Switch(), "Take every count as 1."),
        Option(
            "segments",
            "Segments",
            26,
            Whole(2, 200),
            "Into how many pieces an axis is cut, to remove its trend from the later axes.",
        ),
    ),
    uses_counts=lambda settings: not settings.value("presences_only"),
    run=_run,
    describe=_describe,
    citations=(
        Citation(
            "Hill & Gauch",
            "Hill, M. O. & Gauch, H. G. (1980). Detrended correspondence analysis: an improved "
            "ordination technique. Vegetatio 42: 47–58.",
        ),
    ),
)
