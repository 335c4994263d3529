"""Saying how the draws were shared out among rival orders that no chain crosses between."""

from past_seriation.data.names import joined
from past_seriation.sampling.draws import RunRecord

#: A share is rough if its 90% interval is wider than this.
_ROUGH = 0.2


def shares_are_rough(record: RunRecord) -> bool:
    return any(high - low > _ROUGH for _, low, high in record.shares)


def shares_in_words(record: RunRecord) -> str:
    """Each share with its 90% interval, the largest first."""
    rows = sorted(record.shares, reverse=True)
    return joined([f"{share:.0%} ({low:.0%} to {high:.0%})" for share, low, high in rows])


def shares_warning(record: RunRecord) -> str | None:
    if not record.shares:
        return None
    text = (
        f"The search found {len(record.shares)} rival orders that chains seldom or never cross "
        "between. The draws are shared out among them by their estimated probabilities, with 90% "
        f"limits: {shares_in_words(record)}."
    )
    if shares_are_rough(record):
        text += (
            " The intervals allow for all of them, but how likely each is remains rough, and so do "
            "the mean ranks. A longer burn-in narrows the limits; Continue does not."
        )
    return text
