"""The record of the timeline model."""

import threading
from collections.abc import Iterable
from dataclasses import replace
from importlib import import_module
from typing import TYPE_CHECKING, Any, cast

from past_seriation.data.occurrences import Occurrences
from past_seriation.methods.common_options import OF_CHAINS
from past_seriation.methods.options import Group, OneOf, Option, Switch, Whole
from past_seriation.methods.record import Method, Quantity
from past_seriation.models.finds import FINDS
from past_seriation.models.sampled import SHORT_RUN, Sampled
from past_seriation.models.timeline import words
from past_seriation.models.timeline.parts import Provinces, TimeAxis
from past_seriation.models.timeline.reading import dates_lead
from past_seriation.posterior.ages.left_out import DatesLeftOut
from past_seriation.posterior.chronology.excess import ExcessDiversity
from past_seriation.posterior.order.old_end import aligned_with
from past_seriation.posterior.ordering import Ordering
from past_seriation.sampling.draws import RunRecord
from past_seriation.sampling.parts import DrawnAges, FindsOrder, Ranges, Restarts
from past_seriation.sampling.progress import OnProgress
from past_seriation.sampling.protocol import Model
from past_seriation.settings import Settings

if TYPE_CHECKING:
    from past_seriation.figures.catalogue import FigureTopic
    from past_seriation.report.tables import TableEntry

_KINDS = ("auto", "presences", "counts", "percentages", "grades")
_OPTIONS = (
    Option(
        "finds",
        "Cells are",
        "auto",
        OneOf({kind: kind.capitalize() for kind in _KINDS}),
        "What the numbers in the table are. Percentages also serves for weights and other amounts, "
        "and grades for ordered classes such as 1 = rare to 5 = abundant. The summary says what "
        "Auto chose.",
    ),
    Option(
        "provinces",
        "Provinces",
        "none",
        OneOf({"none": "None", "groups": "Groups", "found": "Found"}),
        "Let each taxon be commoner in some provinces than in others, so that region, habitat or "
        "sex does not pass for time. They are the groups of the Group column, or are found by the "
        "model. A province that holds one period hides that period.",
        Group.KNOWLEDGE,
    ),
    Option(
        "province_count",
        "Provinces to find",
        3,
        Whole(2, 12),
        "How many provinces the model looks for, if it is to find them.",
        Group.KNOWLEDGE,
    ),
    Option(
        "intervals",
        "Intervals",
        "resampled",
        OneOf({"resampled": "Resampled", "plain": "Plain"}),
        "By default the taxa are resampled, which widens the intervals enough to hold on real "
        "tables. The plain posterior is exact if the model is, and too sure otherwise.",
        Group.SAMPLER,
    ),
    Option(
        "ignore_dates",
        "Order by the finds alone",
        False,
        Switch(),
        "Keep the dates from choosing the order. They then only set its direction, test it and "
        "give it ages.",
        Group.KNOWLEDGE,
    ),
)


def _module(name: str) -> Any:
    return import_module(f"{__package__}.{name}")


def _model_for(_: Settings) -> Model:
    return cast(Model, _module("chain"))


def _tables() -> Iterable["TableEntry"]:
    return _module("tables").TABLES


def _figures() -> Iterable["FigureTopic"]:
    return _module("figures").TOPICS


_SAMPLED = Sampled(_model_for)


def _run(
    data: Occurrences, settings: Settings, on_progress: OnProgress, stop: threading.Event
) -> Ordering:
    return _dated(_SAMPLED.run(data, settings, on_progress, stop), stop)


def _extend(run: Ordering, on_progress: OnProgress, stop: threading.Event) -> Ordering:
    is_resampled = run.settings.value("intervals") == "resampled"
    if run.has(Restarts) != is_resampled or run.has(DrawnAges) != run.has(FindsOrder):
        # The chains of release 1.1.0 drew other things than these do, so they start afresh.
        again = _run(run.data, run.settings, on_progress, stop)
        again = aligned_with(again, run)
        return replace(again, is_flipped=run.is_flipped, continued=run.continued + 1)
    blind = _module("dating.dated_run").without_dates(run) if run.has(FindsOrder) else run
    return _dated(_SAMPLED.extend(blind, on_progress, stop), stop)


def _dated(run: Ordering, stop: threading.Event) -> Ordering:
    if not dates_lead(run.data, run.settings):
        return _module("limits").with_limits(run)
    return _module("dating.dated_run").led_by_dates(run, stop)


TIMELINE = Method(
    name="timeline",
    title="Timeline",
    phrase="the timeline model",
    description="For most tables. It uses counts, percentages or presences, and any dates.",
    takes=FINDS,
    options=(*_OPTIONS, *OF_CHAINS),
    uses_counts=lambda settings: settings.value("finds") != "presences",
    obeys_constraints=True,
    allows_missing=True,
    run=_run,
    extend=_extend,
    parts=(RunRecord, Ranges, TimeAxis),
    optional_parts=(Provinces, Restarts, DrawnAges, FindsOrder, DatesLeftOut, ExcessDiversity),
    compiled_by=(SHORT_RUN,),
    describe=words.describe,
    describe_search=words.describe_search,
    citations=words.CITATIONS,
    remarks=words.remarks,
    concerns=words.concerns,
    facts=words.facts,
    tables=_tables,
    figures=_figures,
    quantities={
        "effort": Quantity(
            "Effort", "How thoroughly the site was sampled; 1 is average.", "Sampling effort"
        ),
        "commonness": Quantity("Commonness", "How readily the taxon is found while it is alive."),
        "clump_size": Quantity(
            "Clump size",
            "How many specimens count as one independent find, as the sherds of one pot do.",
        ),
        "scatter": Quantity(
            "Scatter of ages", "How far a site's age may lie from the one that its finds give."
        ),
    },
)
