"""A sheet's memory of what was done to it."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from past_seriation.data.finds.prepare import column_names, site_names
from past_seriation.data.names import comma_separated, counted, joined, listed
from past_seriation.data.sheet.sheet import Role, Sheet, Step

LeftOut = tuple[str, str, str]

BY_HAND, DELETED = "left out by hand", "deleted by hand"
_EDITED = Step("Some cells, names or roles were edited by hand.")
_MOST_NAMED = 12


def after(sheet: Sheet, step: Step, warnings: Iterable[str] = ()) -> Sheet:
    notes = tuple(dict.fromkeys((*sheet.warnings, *warnings)))
    return replace(sheet, steps=(*sheet.steps, step), warnings=notes)


def edits_of(steps: Sequence[Step]) -> tuple[tuple[str, str], ...] | None:
    """The flags that repeat all these steps; None if one of them has none."""
    if all(step.edits for step in steps):
        return tuple(edit for step in steps for edit in step.edits)
    return None


def leaving_out(left_out: Sequence[LeftOut]) -> Step:
    edits = tuple(
        (flag, comma_separated(names))
        for flag, kind in (("leave-out", "site"), ("leave-out-taxa", "taxon"))
        if (names := _of_kind(left_out, kind))
    )
    return Step(f"We left out {_in_words(left_out)} by hand.", edits, tuple(left_out))


def remembered(old: Sheet, new: Sheet) -> Sheet:
    """`new`, with a step for what was done by hand to make it from `old`."""
    if new.steps != old.steps:
        return new
    before, now = _ticks(old), _ticks(new)
    if _all_ticked(old) == _all_ticked(new) and _other_ticks(old) == _other_ticks(new):
        back = {key for key, is_in in now.items() if is_in and not before[key]}
        gone = [(*key, BY_HAND) for key, is_in in now.items() if before[key] and not is_in]
        return replace(new, steps=_reticked(old.steps, back, gone))
    deleted = [(*key, DELETED) for key, is_in in before.items() if is_in and key not in now]
    if deleted and now.keys() < before.keys():
        return after(new, Step(f"We deleted {_in_words(deleted)}.", (), tuple(deleted)))
    step = Step() if _is_rearranged(old, new) else _EDITED
    return new if step in new.steps else after(new, step)


def _reticked(
    steps: tuple[Step, ...], back: set[tuple[str, str]], gone: list[LeftOut]
) -> tuple[Step, ...]:
    """A tick that is put back undoes its removal, and ticks removed in a row make one step."""
    kept: list[Step] = []
    for step in steps:
        if _is_by_hand(step):
            rest = [one for one in step.left_out if one[:2] not in back]
            back = back - {one[:2] for one in step.left_out}
            kept += [leaving_out(rest)] if rest else []
        else:
            kept.append(step)
    if back:
        kept.append(Step(f"We put back {_in_words([(*key, '') for key in sorted(back)])}."))
    if gone:
        earlier = kept.pop().left_out if kept and _is_by_hand(kept[-1]) else ()
        kept.append(leaving_out([*earlier, *gone]))
    return tuple(kept)


def left_out_of(sheet: Sheet) -> tuple[LeftOut, ...]:
    """All that is unticked or was deleted, each with its reason."""
    ticks = _ticks(sheet)
    reasons = {key: "unticked when the file was read" for key, is_in in ticks.items() if not is_in}
    for name, kind, reason in (one for step in sheet.steps for one in step.left_out):
        if (name, kind) in reasons or (reason == DELETED and (name, kind) not in ticks):
            reasons[name, kind] = reason
    return tuple((*key, reason) for key, reason in reasons.items())


def _is_by_hand(step: Step) -> bool:
    return bool(step.left_out) and step.left_out[0][2] == BY_HAND


def _ticks(sheet: Sheet) -> dict[tuple[str, str], bool]:
    rows = zip(site_names(sheet), sheet.rows, strict=True)
    columns = zip(column_names(sheet), sheet.columns, strict=True)
    ticks = {(name, "site"): row.included for name, row in rows}
    return ticks | {(name, "taxon"): c.included for name, c in columns if c.role is Role.TAXON}


def _other_ticks(sheet: Sheet) -> list[bool]:
    return [column.included for column in sheet.columns if column.role is not Role.TAXON]


def _all_ticked(sheet: Sheet) -> tuple[object, ...]:
    """All but its ticks. Untouched cells are shared, so identity stands for content."""
    rows = [(row.name, row.colour, row.symbol) for row in sheet.rows]
    return rows, sheet.legend, [(c.name, c.role, id(c.texts), id(c.codes)) for c in sheet.columns]


def _is_rearranged(old: Sheet, new: Sheet) -> bool:
    """Whether it was only sorted or coloured."""

    def cells(sheet: Sheet) -> tuple[object, ...]:
        columns = {(c.name, c.role, c.included, id(c.texts)) for c in sheet.columns}
        return _ticks(sheet), sheet.legend, columns

    return cells(old) == cells(new)


def _of_kind(left_out: Sequence[LeftOut], kind: str) -> list[str]:
    return [name for name, own, _ in left_out if own == kind]


def _in_words(left_out: Sequence[LeftOut]) -> str:
    return joined(
        [
            f"{counted(len(names), kind, many)} ({listed(names, _MOST_NAMED)})"
            for kind, many in (("site", "sites"), ("taxon", "taxa"))
            if (names := _of_kind(left_out, kind))
        ]
    )
