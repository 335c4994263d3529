"""The record of the unimodal model."""

from collections.abc import Iterator

from past_seriation.methods.citations import HALEKOH
from past_seriation.methods.common_options import OF_CHAINS, SAMPLER
from past_seriation.methods.options import Group, OneOf, Option, Real, Sweep
from past_seriation.methods.record import Method, Quantity
from past_seriation.models.finds import FINDS
from past_seriation.models.sampled import SHORT_RUN, Sampled
from past_seriation.posterior.ordering import Ordering
from past_seriation.sampling.draws import RunRecord
from past_seriation.sampling.parts import Curves, Ranges
from past_seriation.sampling.protocol import Model
from past_seriation.settings import Settings

_PRIORS = (
    Option(
        "span_decay",
        "Span decay, α",
        1.0,
        Real(0, 1, 0.05, excludes_least=True),
        "At 1, every length of a type's time in use is as likely beforehand. "
        "Below 1, short spans are favoured.",
        Group.PRIORS,
        Sweep("α", (1.0, 0.95, 0.9, 0.8, 0.5)),
    ),
    Option(
        "peak_power",
        "Peak power, t",
        0.0,
        Real(0),
        "At 0, every height of a type's peak is as likely beforehand. "
        "Above 0, high peaks are favoured.",
        Group.PRIORS,
        Sweep("t", (0.0, 2.0, 10.0)),
    ),
    Option(
        "peak_prior",
        "Peak lies",
        "uniform",
        OneOf({"uniform": "Anywhere", "triangular": "Mid-span"}),
        "Whether a type's peak is as likely anywhere in its span (the uniform prior), or likelier "
        "near the middle (the triangular prior).",
        Group.PRIORS,
    ),
)


def _model(_: Settings) -> Model:
    from past_seriation.models.unimodal import sampler

    return sampler


def _describe(ordering: Ordering) -> Iterator[str]:
    settings = ordering.settings
    yield (
        "We used the model of Halekoh & Vach (2004), with a richness for each site and a "
        "unimodal incidence curve for each taxon, under their prior with "
        f"α = {settings.span_decay:g}, t = {settings.peak_power:g} and a "
        f"{settings.peak_prior} place of the peak."
    )


def _describe_sampler(_: Ordering) -> Iterator[str]:
    yield (
        "The posterior was sampled by Metropolis-coupled Markov chain Monte Carlo, with the "
        "program's own moves and a ladder of powers adapted during burn-in."
    )


_SAMPLED = Sampled(_model)

UNIMODAL = Method(
    name="unimodal",
    title="Unimodal",
    phrase="the unimodal model",
    byline="Halekoh & Vach",
    description="For graves. Each type comes into fashion, peaks and fades.",
    takes=FINDS,
    options=(SAMPLER, *OF_CHAINS, *_PRIORS),
    obeys_constraints=True,
    allows_missing=True,
    run=_SAMPLED.run,
    extend=_SAMPLED.extend,
    parts=(RunRecord, Ranges, Curves),
    compiled_by=(SHORT_RUN,),
    describe=_describe,
    describe_search=_describe_sampler,
    citations=(HALEKOH,),
    quantities={
        "richness": Quantity(
            "Richness",
            "The chance that the grave holds a type that is in full use.",
            "Grave richness",
        )
    },
)
