"""What a run found and whether to trust it, in plain words."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from past_seriation.concerns import Concern, Verdict
from past_seriation.data.connected import connected_groups
from past_seriation.data.names import counted, listed, quoted
from past_seriation.data.occurrences import PRESENT, Occurrences
from past_seriation.posterior.ages import Ages, ages
from past_seriation.posterior.cautions import cautions
from past_seriation.posterior.classic_fit import ClassicFit
from past_seriation.posterior.convergence import convergence, is_settled
from past_seriation.posterior.direction import Direction
from past_seriation.posterior.misfit import group_share
from past_seriation.posterior.modes import no_single_order
from past_seriation.posterior.ordering import Ordering, derived
from past_seriation.posterior.ranks import pair_order, rank_interval, site_order
from past_seriation.posterior.taxa import false_one
from past_seriation.report import wording
from past_seriation.report.wording import rounded
from past_seriation.sampling.parts import Ranges

_SURE = 0.95
#: The share of rank's variance from which the groups are worth a remark.
_GROUPED = 0.5
#: Ages are of little use if their error is this share of the error of a constant guess.
_WEAK_AGES = 0.8
_FEW_DATES = 10
#: The correlation of rank with time below which one of the two must be the wrong way round.
_BACKWARDS = -0.5


@dataclass(frozen=True, kw_only=True)
class Summary:
    """All plain text."""

    headline: str
    #: `doubtful` if the chains disagree or the order has a rival; `none` if not measured.
    trust: Literal["good", "doubtful", "none"]
    paragraphs: tuple[str, ...]
    warnings: tuple[str, ...]
    #: Those that come with a button.
    offers: tuple[Concern, ...]

    def text(self, with_warnings: bool = True) -> str:
        warnings = [f"Warning: {warning}" for warning in self.warnings if with_warnings]
        return "\n\n".join((self.headline, *self.paragraphs, *warnings))


@derived
def summary(ordering: Ordering) -> Summary:
    items, dated = ordering.items, ages(ordering)
    rivals = no_single_order(ordering)
    concerns = tuple(ordering.method.concerns(ordering))
    trust, verdict = _trust(ordering, rivals)
    paragraphs = (
        _found(ordering),
        rivals and _qualified(rivals, ordering),
        _direction(ordering),
        _precision(ordering) if ordering.has_uncertainty else _classic(ordering),
        _errors(ordering),
        *ordering.method.remarks(ordering),
        *(one.text for one in concerns if one.verdict is Verdict.GOOD),
        _ages(dated) if dated else None,
        _groups(ordering),
    )
    return Summary(
        headline=f"{len(items):,} {items.plural} ordered. {verdict}",
        trust=trust,
        paragraphs=tuple(paragraph for paragraph in paragraphs if paragraph),
        warnings=(*cautions(ordering), *_age_warnings(ordering, dated)),
        offers=tuple(one for one in concerns if one.remedy),
    )


def _trust(
    ordering: Ordering, rivals: str | None
) -> tuple[Literal["good", "doubtful", "none"], str]:
    if not ordering.has_uncertainty:
        return "none", "This method gives no measure of uncertainty."
    if ordering.record is None:
        return ("doubtful", "No single order is justified.") if rivals else ("good", "")
    if not convergence(ordering).converged:
        return "doubtful", "The run has not converged, so do not rely on it yet."
    if rivals:
        return "doubtful", "The run converged, but no single order is justified."
    if convergence(ordering).has_rival:
        return "doubtful", "The run converged, but it left a rival order unvisited."
    return "good", "The run converged: its independent chains agree."


def _found(ordering: Ordering) -> str:
    data, order = ordering.get(Occurrences), site_order(ordering)
    if data is None:
        first, last = (quoted(ordering.items.names[item]) for item in order[[0, -1]])
        phrase = ordering.method.phrase
        return f"{phrase[0].upper()}{phrase[1:]} puts {first} first and {last} last."
    placed = connected_groups(data.found == PRESENT)[0]
    order = order[np.isin(order, placed)]
    text = (
        f"From {counted(len(data.counts), 'presence')} of {len(data.taxa):,} taxa, "
        f"{ordering.method.phrase} puts {quoted(data.sites[order[0]])} "
        f"first and {quoted(data.sites[order[-1]])} last"
    )
    if len(placed) < len(data.sites):
        text += f", in the largest group of sites that taxa link ({len(placed):,})"
    text += "."
    if data.dropped_sites or data.dropped_taxa:
        text += (
            f" The filters dropped {counted(len(data.dropped_taxa), 'taxon', 'taxa')} and "
            f"{counted(len(data.dropped_sites), 'site')}."
        )
    return text


def _qualified(rivals: str, ordering: Ordering) -> str:
    if is_settled(ordering):
        return rivals
    return f"{rivals} This may change as the run converges."


def _direction(ordering: Ordering) -> str:
    if not ordering.can_flip:
        return f"{wording.direction(ordering)} Rank 1 is the oldest."
    return (
        f"{wording.direction(ordering)} Flip the result if you know that it runs backwards, or "
        "give two far-apart sites a Hard order."
    )


def _precision(ordering: Ordering) -> str:
    n_sites, noun = len(ordering.items), ordering.items.noun
    low, high = rank_interval(ordering)
    sure = np.count_nonzero(pair_order(ordering) >= _SURE) / (n_sites * (n_sites - 1) / 2)
    text = (
        f"A typical {noun}'s 90% interval spans {np.median(high - low + 1):.0f} of the "
        f"{n_sites:,} ranks, and {int(100 * sure)}% of all pairs of {noun}s are in an order that "
        f"is at least {_SURE:.0%} sure."
    )
    if not is_settled(ordering):
        text += " Until the run converges, the real uncertainty may be greater."
    return text


def _classic(ordering: Ordering) -> str | None:
    if (fit := ordering.get(ClassicFit)) is None:
        return None
    values, eigenvalues = fit.statistics, fit.eigenvalues
    advice = "To learn how sure the order is, run one of the probabilistic models."
    if eigenvalues is not None:
        value, inertia = eigenvalues[fit.axis - 1], values.get("total_inertia")
        share = f" ({value / inertia:.1%} of the inertia)" if inertia else ""
        return (
            f"The order follows axis {fit.axis}, whose eigenvalue is {value:.3f}{share}. {advice}"
        )
    if "criterion" not in values:
        return advice
    text = (
        f"The seriation criterion is {values['criterion']:.3f}, where 1 means no gap in any range; "
        f"random tables reach {values['random_mean']:.3f}."
    )
    if "p_value" in values:
        p_value = values["p_value"]
        shown = "< 0.001" if p_value < 0.001 else f"= {p_value:.3f}"
        clear = "better" if p_value < 1 - _SURE else "not clearly better"
        text += f" That is {clear} than chance (Z = {values['z_score']:.1f}, p {shown})."
    return f"{text} {advice}"


def _errors(ordering: Ordering) -> str | None:
    if not (ordering.has_uncertainty and ordering.has(Occurrences, Ranges)):
        return None
    scalars, text = ordering.draws.scalars, ""
    if "c" in scalars and "d" in scalars:
        text = (
            f"Within its range a taxon is missed at {scalars['d'].mean():.0%} of the sites (d), "
            f"and outside it is recorded at {rounded(100 * scalars['c'].mean())}% (c). "
        )
    strays = int(np.count_nonzero(false_one(ordering) > 0.5))
    subject = counted(strays, "presence is", "presences are") if strays else "No presence is"
    whose = "their taxa's ranges" if strays > 1 else "its taxon's range"
    return f"{text}{subject} more likely than not to lie outside {whose}."


def _ages(dated: Ages) -> str:
    text = (
        f"Ages come from {np.count_nonzero(~np.isnan(dated.given)):,} dated sites, and run from "
        f"about {rounded(dated.curve.age[0], 3)} to {rounded(dated.curve.age[-1], 3)}. "
        f"{wording.age_scale(dated.larger_is_older)}"
    )
    if check := dated.validation:
        text += (
            " When dated sites are left out and predicted, the median error is "
            f"{rounded(check.median_error)}, and {check.coverage:.0%} of the dates fall inside "
            "their 90% intervals."
        )
    if beyond := int(dated.sites.extrapolated.sum()):
        text += f" Ages are extrapolated for {counted(beyond, 'site')} beyond the dated ones."
    return text


def _age_warnings(ordering: Ordering, dated: Ages | None) -> Iterator[str]:
    if (data := ordering.get(Occurrences)) is None:
        return
    if dated is None:
        if not np.isnan(data.best_age).all():
            yield "No ages are estimated: that needs at least two sites with different dates."
        return
    if not ordering.has_uncertainty and ordering.direction is not Direction.SHEET:
        groups = connected_groups(data.found == PRESENT)
        if len(groups[0]) < len(data.sites):
            yield "Ages outside the largest connected group of sites mean nothing with this method."
    if doubt := _doubtful_relation(ordering, dated):
        yield doubt
    if conflicts := [data.sites[site] for site in np.flatnonzero(dated.conflict)]:
        yield (
            f"The given age conflicts with the finds at {counted(len(conflicts), 'site')}: "
            f"{listed(conflicts)}."
        )
    if ordering.settings.age_constraints and dated.validation:
        yield (
            "The age ranges also constrain the order, so the cross-validated error of the ages "
            "is too small for undated sites."
        )


def _doubtful_relation(ordering: Ordering, dated: Ages) -> str | None:
    known, check = ~np.isnan(dated.given), dated.validation
    place = np.argsort(site_order(ordering))[known]
    time = dated.given[known] * (-1 if dated.larger_is_older else 1)
    if np.corrcoef(place, time)[0, 1] < _BACKWARDS:
        return (
            "The dates run against the order, so the estimated ages mean nothing. Check the age "
            "scale, and that the known order runs from old to young."
        )
    if len(place) < _FEW_DATES:
        return f"Only {len(place)} sites are dated, so the ages are only rough guides."
    if check and check.median_error > _WEAK_AGES * check.baseline_error > 0:
        return (
            "The order predicts the dates little better than one age for all sites would. It may "
            "reflect region or habitat, and not time."
        )
    return None


def _groups(ordering: Ordering) -> str | None:
    share = group_share(ordering)
    if share is None or share < _GROUPED:
        return None
    return (
        f"The groups account for {share:.0%} of the variation in rank. That is as it should be if "
        "they are periods; if they are regions or habitats, the order may not reflect time."
    )
