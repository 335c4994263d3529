"""Which figures a run has. They are listed by topic, and each is built when it is asked for."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from past_seriation.data.occurrences import Occurrences
from past_seriation.figures.definitions import (
    ages,
    chains,
    curves,
    intervals,
    matrices,
    modes,
    scatters,
    summaries,
)
from past_seriation.figures.figure import Figure
from past_seriation.posterior.ages import ages as ages_of
from past_seriation.posterior.ages import has_dates
from past_seriation.posterior.compare import Comparison
from past_seriation.posterior.convergence import convergence
from past_seriation.posterior.misfit import misfit
from past_seriation.posterior.modes import Modes, bandwidth_range, no_single_order
from past_seriation.posterior.modes import modes as modes_of
from past_seriation.posterior.ordering import Ordering
from past_seriation.posterior.rank_sets import rank_boxes, rank_sets
from past_seriation.posterior.ranks import pair_order, rank_interval, site_order
from past_seriation.posterior.taxa import alive, limits, taxon_order

#: Of a series of like figures, "export all" writes only so many.
_MOST_CHAINS_EXPORTED, _MOST_MODES_EXPORTED = 8, 6


@dataclass(frozen=True)
class FigureEntry:
    #: The stem of its file.
    key: str
    #: What the panel's list calls it.
    label: str
    build: Callable[[], Figure]
    #: Figures of one series share their graph settings.
    series: str = ""
    is_exported: bool = True

    @property
    def family(self) -> str:
        return self.series or self.key


class FigureTopic(NamedTuple):
    """The figures that share one panel."""

    key: str
    title: str
    hint: str
    entries: Callable[[Ordering], Iterator[FigureEntry]]


def _matrix(run: Ordering) -> Iterator[FigureEntry]:
    yield FigureEntry("reordered_data", "Reordered data", partial(matrices.data_figure, run))
    if run.has_uncertainty:
        yield FigureEntry("alive", "Probability alive", partial(matrices.alive_figure, run))
        yield FigureEntry(
            "false_ones", "Probability of a false one", partial(matrices.false_one_figure, run)
        )


def _pair_order(run: Ordering) -> Iterator[FigureEntry]:
    if run.has_uncertainty:
        yield FigureEntry("pair_order", "Pair order", partial(matrices.pair_order_figure, run))


def _ranks(run: Ordering) -> Iterator[FigureEntry]:
    yield FigureEntry("ranks", "Intervals", partial(intervals.ranks_figure, run))
    if run.has_uncertainty:
        yield FigureEntry("rank_boxes", "Box plots", partial(intervals.rank_boxes_figure, run))
        yield FigureEntry(
            "rank_sets", "Highest-density sets", partial(intervals.rank_sets_figure, run)
        )


def _ranges(run: Ordering) -> Iterator[FigureEntry]:
    yield FigureEntry("ranges", "Range chart", partial(intervals.ranges_figure, run))


def _scatter(run: Ordering) -> Iterator[FigureEntry]:
    for first, second in ((0, 1), (0, 2), (1, 2)):
        if second < scatters.axis_count(run):
            build = partial(scatters.correspondence_figure, run, first, second)
            label = f"Axes {first + 1} and {second + 1}"
            yield FigureEntry(f"scatter_{first + 1}_{second + 1}", label, build, "scatter")


def _curves(run: Ordering) -> Iterator[FigureEntry]:
    if run.draws.incidence is not None:
        yield FigureEntry("curves", "Incidence curves", partial(curves.curves_figure, run))


def _modes(run: Ordering) -> Iterator[FigureEntry]:
    if run.has_uncertainty:
        yield from mode_entries(run, modes_of(run))


def mode_entries(run: Ordering, found: Modes) -> Iterator[FigureEntry]:
    """At any bandwidth."""
    for index, mode in enumerate(found.modes):
        key, name = f"mode_{index + 1}", f"Mode {index + 1} ({mode.mass:.0%})"
        is_exported = index < _MOST_MODES_EXPORTED
        build = partial(modes.mode_matrix_figure, run, found, index)
        yield FigureEntry(f"{key}_matrix", f"{name}: matrix", build, "mode_matrix", is_exported)
        if index:
            build = partial(modes.mode_ranks_figure, run, found, index)
            yield FigureEntry(
                f"{key}_ranks", f"{name}: against mode 1", build, "mode_ranks", is_exported
            )
    yield FigureEntry(
        "mode_masses", "Masses of the modes", partial(modes.masses_figure, run, found)
    )


def _ages(run: Ordering) -> Iterator[FigureEntry]:
    if has_dates(run.data):
        yield FigureEntry("age_rank", "Age against rank", partial(ages.age_rank_figure, run))
        yield FigureEntry("site_ages", "Site ages", partial(ages.site_ages_figure, run))
        yield FigureEntry("age_ranges", "Range chart in time", partial(ages.age_ranges_figure, run))


def _values(run: Ordering) -> Iterator[FigureEntry]:
    for kind, name in summaries.value_names(run):
        build = partial(intervals.values_figure, run, kind, name)
        yield FigureEntry(f"{kind}_{name}", intervals.value_title(name), build)
    yield FigureEntry(
        "site_misfit", "Worst-fitting sites", partial(intervals.misfit_figure, run, "site")
    )
    yield FigureEntry(
        "taxon_misfit", "Worst-fitting taxa", partial(intervals.misfit_figure, run, "taxon")
    )


def _traces(run: Ordering) -> Iterator[FigureEntry]:
    if run.record and run.record.traces:
        yield FigureEntry("traces", "Traces", partial(chains.traces_figure, run))


def _chains(run: Ordering) -> Iterator[FigureEntry]:
    numbers = chains.chain_numbers(run)
    if len(numbers) > 1:
        yield FigureEntry(
            "chain_distances", "Distances between chains", partial(chains.distances_figure, run)
        )
    for chain, number in enumerate(numbers):
        key, label = f"chain_{number}_pair_order", f"Pair order in chain {number}"
        build = partial(chains.chain_figure, run, chain)
        yield FigureEntry(key, label, build, "chain_pair_order", chain < _MOST_CHAINS_EXPORTED)


TOPICS = (
    FigureTopic(
        "matrix", "Matrix", "The finds in time order, and what the model makes of them.", _matrix
    ),
    FigureTopic(
        "pair_order", "Pair order", "How likely one site is to be older than another.", _pair_order
    ),
    FigureTopic("ranks", "Ranks", "Each site's place in the order, and how sure it is.", _ranks),
    FigureTopic("ranges", "Ranges", "When each taxon lived.", _ranges),
    FigureTopic(
        "scatter", "Scatter", "Sites and taxa on the axes of correspondence analysis.", _scatter
    ),
    FigureTopic(
        "curves", "Curves", "How each type came into use and faded: a battleship plot.", _curves
    ),
    FigureTopic(
        "modes", "Modes", "Rival orders that fit the data, and their probabilities.", _modes
    ),
    FigureTopic("ages", "Ages", "Ages of sites and taxa, from the dated sites.", _ages),
    FigureTopic("values", "Fit", "Richness, effort and commonness, and what fits worst.", _values),
    FigureTopic("traces", "Traces", "How each chain's fit changed during the run.", _traces),
    FigureTopic("chains", "Chains", "Whether the chains found the same order.", _chains),
)


def topics(ordering: Ordering) -> tuple[str, ...]:
    """The keys of the topics that the run has figures for."""
    return tuple(topic.key for topic in TOPICS if any(topic.entries(ordering)))


def entries(ordering: Ordering, topic: str | None = None) -> list[FigureEntry]:
    """The figures of one topic, or of all."""
    return [entry for one in TOPICS if topic in (None, one.key) for entry in one.entries(ordering)]


def comparison_entry(comparison: Comparison, data: Occurrences | None = None) -> FigureEntry:
    """With the first run's data, the sites get their colours and symbols."""
    return FigureEntry(
        "comparison", "Comparison", partial(scatters.comparison_figure, comparison, data)
    )


def prepare(ordering: Ordering) -> None:
    """Compute the summaries that the figures rest on. It needs no Qt, so any thread can."""
    slow: list[Callable[[Ordering], object]] = [site_order, taxon_order, rank_interval, misfit]
    slow += [no_single_order, ages_of, limits, summaries.value_summaries]
    if ordering.has_uncertainty:
        slow += [alive, pair_order, rank_boxes, rank_sets, convergence, bandwidth_range]
    if ordering.draws.incidence is not None:
        slow.append(summaries.incidence_bands)
    for summary in slow:
        summary(ordering)
