"""What is said of whether an order is time, and of the sites to date."""

from collections.abc import Iterator

import numpy as np

from past_seriation.concerns import Concern, Verdict
from past_seriation.data.dates.checks import are_shared
from past_seriation.data.names import listed
from past_seriation.posterior.ages.time_check import (
    ACROSS_THE_MAP,
    FEWEST_DATES,
    WELL,
    Status,
    share_of_map,
    time_check,
)
from past_seriation.posterior.ages.to_date import can_advise, to_date
from past_seriation.posterior.order.ranks import site_order
from past_seriation.posterior.ordering import Ordering
from past_seriation.report.site_tables import site_names
from past_seriation.report.table import Field, Table

_FIRST_NAMED = 3


def _result(ordering: Ordering) -> str:
    check = time_check(ordering)
    shown = f"{check.correlation:.2f}".replace("-", "−")
    return (
        f"when the {check.dates:,} dates are left out in turn, they correlate {shown} with their "
        "predictions"
    )


def time_concerns(ordering: Ordering) -> Iterator[Concern]:
    check = time_check(ordering)
    if check.status is Status.FAILED:
        yield Concern(
            f"The finds do not tell time: {_result(ordering)}. They may follow region or habitat, "
            "or the dates may be wrong. Do not publish the undated sites' ranks or ages.",
            Verdict.POOR,
            "left-out dates are not predicted",
        )
    elif check.status is Status.WEAK:
        need = "more dates are" if (check.correlation or 0) >= WELL else f"{WELL} is"
        yield Concern(
            f"The order is not confirmed to be time: {_result(ordering)}, and {need} needed. It "
            "may partly follow region or habitat.",
            Verdict.CAUTION,
            "the order follows the dates only weakly",
        )
    elif (
        check.status is Status.UNTESTED and (share := share_of_map(ordering) or 0) > ACROSS_THE_MAP
    ):
        yield Concern(
            f"The order runs across the map: where a site lies accounts for {share:.0%} of the "
            "variation in rank. Region may have been taken for time. Dates would settle it.",
            Verdict.CAUTION,
            "the order runs across the map",
        )
    if check.status is not Status.UNTESTED and are_shared(ordering.data):
        yield Concern(
            "Most of the dated sites share their age with others, as stages and zones do. Such "
            "ages may rest on these same finds, and are then no independent test of the order.",
            Verdict.GOOD,
        )


def time_clause(ordering: Ordering) -> str:
    """To end a good headline."""
    if time_check(ordering).status is Status.CONFIRMED:
        return "and left-out dates confirm that it is time"
    return "but it is not yet known to be time"


def time_paragraph(ordering: Ordering) -> str:
    """A weak or failed check is a warning, and is not told again here."""
    check, sentences = time_check(ordering), []
    if check.status is Status.CONFIRMED:
        sentences.append(f"The order is confirmed to be time: {_result(ordering)}.")
    elif check.status is Status.UNTESTED:
        sentences.append(f"The order has not been tested against time, because {check.why_not}.")
        if check.dates < FEWEST_DATES:
            sentences.append(f"That takes {FEWEST_DATES} dates, and ten or more are better.")
    if check.status is not Status.CONFIRMED and can_advise(ordering):
        first = listed([ordering.items.names[s] for s in to_date(ordering).sites[:_FIRST_NAMED]])
        sentences.append(f"Dates would tell most at {first}; the table of sites to date has more.")
    return " ".join(sentences)


def time_method(ordering: Ordering) -> str:
    """For the methods paragraph."""
    check = time_check(ordering)
    if check.correlation is None:
        return "The order was not tested against dates."
    return (
        f"In cross-validation, Spearman's correlation of the {check.dates:,} dates with their "
        f"predictions was {check.correlation:.2f}."
    )


def to_date_table(ordering: Ordering) -> Table:
    sites, gain = to_date(ordering)
    meaning = "How much of the doubt about the undated sites is gone once all so far are dated."
    fields = [
        site_names(ordering).reordered(sites),
        Field("priority", "Priority", np.arange(len(sites)) + 1),
        Field("rank", "Rank", np.argsort(site_order(ordering))[sites] + 1),
        Field("doubt_removed_percent", "Doubt removed (%)", 100 * gain, 0, meaning),
    ]
    note = (
        "The undated sites whose dates would tell most, best first. Each stands for many with "
        "like finds, and is chosen on the understanding that those above it are dated too."
    )
    return Table("to_date", "Sites to date", tuple(fields), note)
