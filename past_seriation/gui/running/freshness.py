"""Whether a run still answers the question that the sheet and settings now ask."""

from dataclasses import replace

from past_seriation.data.occurrences import Occurrences
from past_seriation.gui.running.choices import differences
from past_seriation.parts import Part
from past_seriation.posterior.order.direction import Direction
from past_seriation.posterior.ordering import Ordering
from past_seriation.settings import Settings


def why_out_of_date(ordering: Ordering, data: Part | None, settings: Settings) -> str:
    """Empty if it is up to date. Sorting the sheet or editing a text column changes nothing.

    Nor does choosing another model. `data` is the input that the run's own method would now get.
    """
    then, takes = ordering.settings, ordering.method.takes
    among = () if then.model == settings.model else takes.options
    if differences(then, among) != differences(settings, among):
        return "the settings have changed"
    if data is None or not takes.is_same(ordering.part(takes.part), data):
        same_knowledge = (then.constraints, then.exclusions) == (
            settings.constraints,
            settings.exclusions,
        )
        return "the sheet has changed" if same_knowledge else "the settings have changed"
    kept_rows = ordering.direction is Direction.SHEET
    if kept_rows and isinstance(data, Occurrences) and data.sites != ordering.items.names:
        return "the order of the sheet has changed"
    return ""


def with_marks_of(ordering: Ordering, data: Occurrences) -> Ordering:
    """The run with the colours and symbols that its sites have now. They need no new run."""
    old, now = ordering.items, dict(zip(data.sites, range(len(data.sites)), strict=True))
    colours = tuple(data.colours[now[site]] for site in old.names)
    symbols = tuple(data.symbols[now[site]] for site in old.names)
    if (colours, symbols) == (old.colours, old.symbols):
        return ordering
    return replace(ordering, items=replace(old, colours=colours, symbols=symbols))
