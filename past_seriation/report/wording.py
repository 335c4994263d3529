"""Words that the tables, the summary and the methods paragraph share."""

import math

from past_seriation.posterior.cautions import open_direction
from past_seriation.posterior.direction import Direction
from past_seriation.posterior.ordering import Ordering
from past_seriation.posterior.rank_sets import RankSet

MODEL_TITLES = {
    "ranges": "the range model",
    "uneven": "the range model with uneven sampling",
    "unimodal": "the unimodal model",
    "ca": "correspondence analysis",
    "spectral": "spectral ordering",
    "brower-kile": "Brower & Kile's seriation",
}

_QUANTITIES = {
    "log_likelihood": "Log-likelihood",
    "c": "False-one rate c",
    "d": "False-zero rate d",
    "criterion": "Seriation criterion",
    "random_mean": "Mean criterion of random tables",
    "random_sd": "Its standard deviation",
    "z_score": "Z score",
    "p_value": "p (no better than random)",
}

_MEANINGS = {
    "effort": "How thoroughly the site was sampled; 1 is average.",
    "richness": "The chance that the grave holds a type that is in full use.",
    "commonness": "How readily the taxon is found while it is alive.",
    "c": "The chance of a find outside the taxon's range.",
    "d": "The chance of no find within the taxon's range.",
}

_DIRECTIONS = {
    Direction.CONSTRAINTS: "The direction of time comes from the order constraints.",
    Direction.AGES: "The direction of time comes from the dated sites.",
    Direction.SHEET: "The sites keep the sheet's order, with its first row taken as the oldest.",
    Direction.ARBITRARY: (
        "The direction of time is arbitrary: the finds alone cannot tell which end is the older."
    ),
}


def quantity(name: str) -> str:
    """The label of a value that a model or method reports."""
    return _QUANTITIES.get(name, name.replace("_", " ").capitalize())


def meaning(name: str) -> str:
    """What a value that a model gives each site or taxon means."""
    return _MEANINGS.get(name, "")


def spelled(ranks: RankSet) -> str:
    """`1–2, 5`, counting from 1."""
    return ", ".join(f"{a + 1}" if a == b else f"{a + 1}–{b + 1}" for a, b in ranks)


def direction(ordering: Ordering) -> str:
    if open_direction(ordering):
        return "The order constraints only lean towards this direction of time."
    return _DIRECTIONS[ordering.direction]


def age_scale(larger_is_older: bool) -> str:
    if larger_is_older:
        return "Larger ages are older, as in Ma or BP."
    return "Larger ages are younger, as in calendar years."


def rounded(value: float, digits: int = 2) -> str:
    """To so many significant digits, in plain figures."""
    if not value or not math.isfinite(value):
        return f"{value:g}"
    decimals = digits - 1 - math.floor(math.log10(abs(value)))
    return f"{round(value, decimals):,.{max(0, decimals)}f}"
