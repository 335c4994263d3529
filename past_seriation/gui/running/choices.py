"""The settings that the dock offers, in the user's words, with the models that each applies to."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from past_seriation.gui.fields import Bounds, Choice, Count, Editor, Number, Tick
from past_seriation.settings import MODELS, SAMPLED_MODELS, Settings

MODEL_TITLES = {
    "ranges": "Ranges",
    "uneven": "Uneven sampling",
    "unimodal": "Rise and fade",
    "ca": "Correspondence analysis",
    "spectral": "Spectral ordering",
    "brower-kile": "PAST seriation",
}
MODEL_NOTES = {
    "ranges": "For fossil sites. Each taxon lives through one span of time.",
    "uneven": "As Ranges, for sites that were searched with very different effort.",
    "unimodal": "For graves. Each type comes into fashion, peaks and fades (the unimodal model).",
    "ca": "One order at once, with no measure of doubt.",
    "spectral": "One order at once, with no measure of doubt.",
    "brower-kile": "Brower and Kile's method. One order, with no measure of doubt.",
}
PUBLISHED = ("ranges", "unimodal")


@dataclass(frozen=True)
class Offer:
    setting: str
    #: Empty for a tick box, which carries its own text.
    title: str
    field: Callable[[], Editor]
    hint: str
    models: tuple[str, ...] = MODELS
    #: Whether the field needs a line of its own.
    wide: bool = False


def _automatic(least: int, most: int) -> Callable[[], Editor]:
    return partial(Count, least, most, "Auto", optional=True)


MODEL_OPTIONS = (
    Offer(
        "use_counts",
        "",
        partial(Tick, "Use the counts"),
        "Weigh each find by its count, and not just by being present.",
        ("ca",),
    ),
    Offer(
        "keep_site_order",
        "",
        partial(Tick, "Keep the sites in order"),
        "PAST's constrained seriation: the sites stay in the sheet's order, only the taxa move, "
        "and a Monte Carlo test says whether the result beats chance.",
        ("brower-kile",),
    ),
)
FILTERS = (
    Offer(
        "min_occurrences",
        "Min. sites per taxon",
        partial(Count, 0, 99_999, "Off"),
        "Leave out the taxa found at fewer sites than this (the paper's nₜ). "
        "The sheet is not changed.",
    ),
    Offer(
        "min_taxa",
        "Min. taxa per site",
        partial(Count, 0, 99_999, "Off"),
        "Then leave out the sites with fewer of the remaining taxa than this (the paper's nₛ).",
    ),
)
KNOWN_ORDER = (
    Offer(
        "hard_order_within_groups",
        "",
        partial(Tick, "Hard order within groups"),
        "Compare Hard order numbers only between sites of the same group, as for levels in "
        "separate sections.",
    ),
    Offer(
        "age_constraints",
        "",
        partial(Tick, "Order by age ranges"),
        "Hold two sites in order if their ranges from Max age to Min age do not overlap. "
        "Otherwise ages only set the direction of time and date the result.",
    ),
    Offer(
        "age_scale",
        "Ages are",
        partial(Choice, {"auto": "Auto", "before-present": "Ma or BP", "calendar": "Calendar"}),
        "In Ma or BP a larger age is older. In calendar years it is younger.",
    ),
)
SAMPLER = (
    Offer(
        "sampler",
        "Method",
        partial(Choice, {"gibbs": "Fast", "paper": "As published"}),
        "Both aim at the same answer. The published sampler takes minutes, and is there for "
        "comparison.",
        PUBLISHED,
    ),
    Offer(
        "chains",
        "Chains",
        _automatic(1, 1000),
        "How many independent searches to make. Their agreement is the sign that the answer can "
        "be trusted.",
        SAMPLED_MODELS,
    ),
    Offer(
        "burn_in",
        "Burn-in",
        _automatic(0, 10**8),
        "The steps that each chain takes to settle before its orders are kept.",
        SAMPLED_MODELS,
    ),
    Offer(
        "samples",
        "Draws",
        _automatic(1, 10**6),
        "How many orders to keep from each chain. With a number, the run has that fixed length. "
        "With Auto, it goes on until the chains agree or the budget is spent.",
        SAMPLED_MODELS,
    ),
    Offer(
        "budget",
        "Budget",
        _automatic(1, 10**4),
        "While the chains disagree, the run grows to at most this many times its first length.",
        SAMPLED_MODELS,
    ),
    Offer(
        "seed",
        "Seed",
        partial(Count, 0, 2**31 - 1),
        "The same seed gives the same result. Try another to see that the answer holds.",
        (*SAMPLED_MODELS, "brower-kile"),
    ),
    Offer(
        "threads",
        "Threads",
        _automatic(1, 256),
        "How many processor cores to use. It changes the speed, never the result.",
        SAMPLED_MODELS,
    ),
)
PRIORS = (
    Offer(
        "false_one_bounds",
        "False-one rate, c",
        partial(Bounds, 0.001),
        "The least and greatest believable chance that a taxon is recorded at a site from outside "
        "its lifetime, by reworking or a wrong identification.",
        ("ranges",),
        wide=True,
    ),
    Offer(
        "false_zero_bounds",
        "False-zero rate, d",
        partial(Bounds, 0.05),
        "The least and greatest believable chance that a living taxon is not found at a site.",
        ("ranges",),
        wide=True,
    ),
    Offer(
        "per_taxon_rates",
        "",
        partial(Tick, "Rates for each taxon"),
        "Give every taxon its own c and d, in place of one pair for the whole table.",
        ("ranges",),
    ),
    Offer(
        "span_decay",
        "Span decay, α",
        partial(Number, 0.001, 1, 0.05),
        "At 1, every length of a type's time in use is as likely beforehand. "
        "Below 1, short spans are favoured.",
        ("unimodal",),
    ),
    Offer(
        "peak_power",
        "Peak power, t",
        partial(Number, 0, 1000, 1),
        "At 0, every height of a type's peak is as likely beforehand. "
        "Above 0, high peaks are favoured.",
        ("unimodal",),
    ),
    Offer(
        "peak_prior",
        "Peak lies",
        partial(Choice, {"uniform": "Anywhere", "triangular": "Mid-span"}),
        "Whether a type's peak is as likely anywhere in its span (the uniform prior), or likelier "
        "near the middle (the triangular prior).",
        ("unimodal",),
    ),
)


def changed(settings: Settings, name: str, value: Any) -> Settings:
    """The settings with one changed. A model without a published sampler gets the usual one."""
    change = {name: value}
    if name == "model" and value not in PUBLISHED:
        change["sampler"] = Settings().sampler
    return replace(settings, **change)


def preset(settings: Settings, sampler: str) -> Settings:
    """A sampler with its own protocol and the papers' priors. Filters and knowledge stay."""
    defaults = {offer.setting: getattr(Settings(), offer.setting) for offer in (*SAMPLER, *PRIORS)}
    return replace(replace(settings, **defaults), sampler=sampler)


def differences(settings: Settings) -> list[str]:
    """What is not at its default, of what the model uses, as `name = value`."""
    offers = (*MODEL_OPTIONS, *FILTERS, *KNOWN_ORDER, *SAMPLER, *PRIORS)
    return [
        f"{offer.setting.replace('_', ' ')} = {getattr(settings, offer.setting)}"
        for offer in offers
        if settings.model in offer.models
        and offer.setting != "threads"
        and getattr(settings, offer.setting) != getattr(Settings(), offer.setting)
    ]
