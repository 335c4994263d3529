"""A methods paragraph for a paper, with its references and the command that repeats the run."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from past_seriation.data.connected import connected_groups
from past_seriation.data.names import counted, joined
from past_seriation.data.occurrences import MISSING, PRESENT
from past_seriation.formats.options import ReadOptions
from past_seriation.models.classic.brower_kile import RANDOM_TABLES
from past_seriation.models.ranges.costs import ladder_powers
from past_seriation.models.ranges.state import MEAN_BOUNDS, SHAPE_BOUNDS
from past_seriation.posterior.ages import Ages, ages
from past_seriation.posterior.bayes_order import bayes_order
from past_seriation.posterior.cautions import open_direction
from past_seriation.posterior.convergence import convergence
from past_seriation.posterior.direction import Direction
from past_seriation.posterior.modes import modes, no_single_order
from past_seriation.posterior.ordering import Ordering
from past_seriation.posterior.unvisited import unvisited
from past_seriation.report.command import command_line, command_notes
from past_seriation.report.wording import rounded
from past_seriation.sampling.draws import RunRecord
from past_seriation.settings import Settings

#: By the words with which the paragraph cites them.
REFERENCES = {
    "Atkins et al.": (
        "Atkins, J. E., Boman, E. G. & Hendrickson, B. (1998). A spectral algorithm for seriation "
        "and the consecutive ones problem. SIAM Journal on Computing 28(1): 297–310."
    ),
    "Brower & Kile": (
        "Brower, J. C. & Kile, K. M. (1988). Seriation of an original data matrix as applied to "
        "palaeoecology. Lethaia 21: 79–93."
    ),
    "Halekoh & Vach": (
        "Halekoh, U. & Vach, W. (2004). A Bayesian approach to seriation problems in archaeology. "
        "Computational Statistics & Data Analysis 45(3): 651–673."
    ),
    "Hill ": (
        "Hill, M. O. (1974). Correspondence analysis: a neglected multivariate method. Applied "
        "Statistics 23(3): 340–354."
    ),
    "Puolamäki et al.": (
        "Puolamäki, K., Fortelius, M. & Mannila, H. (2006). Seriation in paleontological data "
        "using Markov chain Monte Carlo methods. PLoS Computational Biology 2(2): e6."
    ),
    "Vehtari et al.": (
        "Vehtari, A., Gelman, A., Simpson, D., Carpenter, B. & Bürkner, P.-C. (2021). "
        "Rank-normalization, folding, and localization: an improved R-hat for assessing "
        "convergence of MCMC. Bayesian Analysis 16(2): 667–718."
    ),
}
_DIRECTIONS = {
    Direction.CONSTRAINTS: "The direction of time was set by the constraints.",
    Direction.AGES: "The direction of time was set by the dated sites.",
    Direction.SHEET: "The first site of the table was taken as the oldest.",
    Direction.ARBITRARY: "The data do not give the direction of time.",
}
_OPEN_DIRECTION = "The constraints did not settle the direction of time."


def methods(
    ordering: Ordering, file: Path | None = None, options: ReadOptions | None = None
) -> str:
    """The paragraph, the papers that it cites, and the command line, as plain text."""
    text = paragraph(ordering)
    cited = [reference for words, reference in REFERENCES.items() if words in text]
    command = ["To repeat the run:", command_line(ordering, file, options)]
    parts = (
        text,
        "\n".join(["References", *cited]),
        "\n".join([*command, *command_notes(ordering)]),
    )
    return "\n\n".join(parts)


def paragraph(ordering: Ordering) -> str:
    settings = ordering.settings
    sentences = [*_data(ordering), _model(settings), *_constraints(ordering)]
    sentences += _unlinked(ordering)
    if ordering.record:
        sentences += [_sampler(ordering), _sampling(ordering, ordering.record)]
        sentences += _outcome(ordering)
    else:
        sentences.append("The method gives no measure of uncertainty.")
    is_open = open_direction(ordering) is not None
    sentences.append(_OPEN_DIRECTION if is_open else _DIRECTIONS[ordering.direction])
    if dated := ages(ordering):
        sentences += _ages(dated)
    return " ".join(sentences)


def _data(ordering: Ordering) -> Iterator[str]:
    data, settings = ordering.data, ordering.settings
    yield (
        f"We seriated {len(data.sites):,} sites by {counted(len(data.counts), 'presence')} of "
        f"{len(data.taxa):,} taxa with past-seriation {ordering.version} (seed {settings.seed})."
    )
    filters = []
    if least := settings.min_occurrences:
        dropped = counted(len(data.dropped_taxa), "taxon", "taxa")
        filters.append(f"{dropped} found at fewer than {counted(least, 'site')}")
    if least := settings.min_taxa:
        dropped = counted(len(data.dropped_sites), "site")
        filters.append(f"{dropped} with fewer than {counted(least, 'taxon', 'taxa')}")
    if filters:
        yield f"Beforehand we removed {', and then '.join(filters)}."
    if missing := int(np.count_nonzero(data.found == MISSING)):
        role = "added nothing to the likelihood" if ordering.record else "counted as absent"
        kind = "missing or structurally impossible cell" if settings.exclusions else "missing cell"
        yield f"The {counted(missing, kind)} {role}."


def _model(settings: Settings) -> str:
    c, d = _span(settings.false_one_bounds), _span(settings.false_zero_bounds)
    match settings.model:
        case "ranges":
            whose = "of each taxon" if settings.per_taxon_rates else "shared by all taxa"
            return (
                "We used the range model of Puolamäki et al. (2006), with uniform priors on the "
                "order and on the taxa's ranges, and log-uniform priors on the rates of false "
                f"presences (c, {c}) and false absences (d, {d}) {whose}."
            )
        case "uneven":
            return (
                "We used the range model of Puolamäki et al. (2006), extended to uneven sampling: "
                "a taxon is found with probability 1 − exp(−g·p) within its range and "
                "1 − exp(−g·p·c) outside it, where g is the site's effort and p the taxon's "
                "commonness. The priors were uniform on the order and the ranges, log-uniform on "
                f"c ({c}), and gamma on g (mean 1) and p, with log-uniform hyperpriors on the two "
                f"shapes ({_span(SHAPE_BOUNDS)}) and the mean of p ({_span(MEAN_BOUNDS)})."
            )
        case "unimodal":
            return (
                "We used the model of Halekoh & Vach (2004), with a richness for each site and a "
                "unimodal incidence curve for each taxon, under their prior with "
                f"α = {settings.span_decay:g}, t = {settings.peak_power:g} and a "
                f"{settings.peak_prior} place of the peak."
            )
        case "ca":
            values = "counts" if settings.use_counts else "presences"
            return (
                "Sites were ordered along the first axis of a correspondence analysis of the "
                f"{values} (Hill 1974)."
            )
        case "spectral":
            return (
                "Sites were ordered by the Fiedler vector of the Laplacian of their cosine "
                "similarities (Atkins et al. 1998)."
            )
    mode, starts = (
        ("constrained", "")
        if settings.keep_site_order
        else ("unconstrained", " from random starts")
    )
    return (
        f"We used the {mode} seriation of Brower & Kile (1988){starts}. Its fit, the number of "
        "presences over the summed lengths of the taxa's ranges, was compared by a Z test with "
        f"that of {RANDOM_TABLES} random tables with the same number of presences of each taxon."
    )


def _span(bounds: tuple[float, float]) -> str:
    return f"{bounds[0]:g} to {bounds[1]:g}"


def _constraints(ordering: Ordering) -> Iterator[str]:
    if not (count := int(ordering.data.constrained.sum())):
        return
    use = "was imposed as a constraint" if ordering.record else "was not imposed"
    among = ", including age ranges that do not overlap," * ordering.settings.age_constraints
    yield f"The known order among {count:,} sites{among} {use}."


def _unlinked(ordering: Ordering) -> Iterator[str]:
    if ordering.direction is Direction.SHEET:
        return
    present = ordering.data.found == PRESENT
    if (n_groups := len(connected_groups(present))) > 1:
        yield (
            f"The sites formed {n_groups:,} groups with no taxon in common, whose relative order "
            "the finds cannot give."
        )
    if empty := int(np.count_nonzero(~present.any(axis=1))):
        yield f"The table included {counted(empty, 'site')} with no finds."


def _sampler(ordering: Ordering) -> str:
    settings = ordering.settings
    if settings.model == "unimodal":
        return (
            "The posterior was sampled by Metropolis-coupled Markov chain Monte Carlo, with the "
            "program's own moves and a ladder of powers adapted during burn-in."
        )
    if settings.sampler == "paper":
        return "The posterior was sampled with the Markov chain Monte Carlo moves of that paper."
    is_tempered = len(ladder_powers(ordering.data.found)) > 1
    return (
        "The posterior was sampled by Markov chain Monte Carlo, with Gibbs updates of the ranges "
        "and of the sites' positions, Metropolis moves of blocks of sites with the ranges "
        f"integrated out{', and parallel tempering' * is_tempered}; in burn-in, each chain "
        "annealed several starts of its own and went on from the one that fitted best."
    )


def _sampling(ordering: Ordering, record: RunRecord) -> str:
    plan, (n_kept, n_draws, _) = record.plan, ordering.draws.rank.shape
    last = min(trace.iteration[-1] for trace in record.traces)
    discarded = max(plan.burn_in, round(last) - n_draws * plan.thin)
    text = (
        f"We ran {counted(plan.chains, 'chain')}{' independently' * (plan.chains > 1)}, "
        f"discarded the first {discarded:,} iterations of each, and kept "
        f"{counted(n_draws, 'draw')} at intervals of {counted(plan.thin, 'iteration')}."
    )
    if plan.one_sigma_rule:
        text += (
            f" We used the {counted(n_kept, 'chain')} whose mean log-likelihood lay within one "
            "standard deviation of the best."
        )
    return text + " The run was stopped before its planned end." * record.stopped


def _outcome(ordering: Ordering) -> Iterator[str]:
    check, found = convergence(ordering), modes(ordering)
    r_hat = max(*check.r_hat.values(), check.site_r_hat.max())
    ess = min(*check.ess.values(), check.site_ess.min())
    verdict = "met" if check.converged else "did NOT meet"
    figures = []
    if np.isfinite(r_hat) and np.isfinite(ess):
        figures.append(
            f"over the monitored quantities and all site ranks, rank-normalised split R-hat was "
            f"at most {r_hat:.3f} and bulk effective sample size at least {int(ess):,} "
            "(Vehtari et al. 2021)"
        )
    if len(check.hellinger) > 1:
        figures.append(
            "the Hellinger distances between the chains' pair-order matrices (Puolamäki et al. "
            f"2006) were at most {rounded(check.hellinger.max())}"
        )
    details = f": {', and '.join(figures)}" if figures else ""
    yield f"The run {verdict} the program's convergence criteria{details}."
    masses = joined([f"{mode.mass:.2f}" for mode in found.main])
    yield (
        "Sites are ordered by posterior mean rank, with central 90% intervals. At a bandwidth of "
        f"{found.bandwidth:.3g} the posterior had {counted(len(found.main), 'main mode')}, of "
        f"mass {masses}, and the Bayes estimate of the order had an expected loss of "
        f"{bayes_order(ordering).expected_loss:.2f} places per site (Halekoh & Vach 2004)."
    )
    if rivals := no_single_order(ordering):
        yield rivals
    if rival := unvisited(ordering):
        yield (
            "Burn-in also met an order that no chain then visited and whose probability is "
            f"unknown; it places {len(rival.displaced):,} sites outside their 99% intervals."
        )


def _ages(dated: Ages) -> Iterator[str]:
    yield (
        f"Ages were estimated from {np.count_nonzero(~np.isnan(dated.given)):,} dated sites by a "
        "monotone piecewise-linear relation between rank and age, fitted to each draw of the "
        "order with allowance for dating error and heavy-tailed scatter."
    )
    if check := dated.validation:
        yield (
            f"In cross-validation the median error was {rounded(check.median_error)}, and "
            f"{check.coverage:.0%} of the dates lay within their 90% intervals."
        )
