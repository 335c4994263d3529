"""The record of the timeline model."""

from collections.abc import Iterable
from importlib import import_module
from typing import TYPE_CHECKING, Any, cast

from past_seriation.methods.common_options import OF_CHAINS
from past_seriation.methods.options import Group, OneOf, Option, Switch, Whole
from past_seriation.methods.record import Method, Quantity
from past_seriation.models.finds import FINDS
from past_seriation.models.sampled import SHORT_RUN, Sampled
from past_seriation.models.timeline import words
from past_seriation.models.timeline.parts import Provinces, TimeAxis
from past_seriation.sampling.draws import RunRecord
from past_seriation.sampling.parts import DrawnAges, Ranges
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
        "Keep the dates out of the model, so that they can test the order. They then only set the "
        "direction of time and date the result afterwards.",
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
    run=_SAMPLED.run,
    extend=_SAMPLED.extend,
    parts=(RunRecord, Ranges, TimeAxis),
    optional_parts=(Provinces, DrawnAges),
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
            "Scatter of ages", "How far a site's age lies from that of others with such finds."
        ),
    },
)
