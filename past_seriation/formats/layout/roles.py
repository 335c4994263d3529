"""Telling taxa from the ids, measurements, totals and notes that stand beside them.

Every column that is left out is named, and so is every one that is kept in doubt.
"""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import takewhile

import numpy as np
from numpy.typing import NDArray

from past_seriation.data.names import listed, quoted
from past_seriation.data.sections.event_cells import spell_events
from past_seriation.data.sheet.sheet import LABEL_ROLES, PLACE_ROLES, Role, role_of_heading
from past_seriation.formats.layout.body import Body
from past_seriation.formats.layout.columns import (
    ENOUGH_ROWS,
    ColumnFacts,
    column_facts,
    is_described,
)
from past_seriation.formats.layout.headings import (
    claimed_role,
    describes_sites,
    heads_ages,
    hints,
    is_total,
    may_be_find,
    names_a_sum,
    place_role,
    stem,
    words,
)
from past_seriation.formats.layout.outliers import fenced_off, out_of_keeping
from past_seriation.formats.layout.sums import are_shares, lines_in_total, subtotals, totals_among
from past_seriation.formats.layout.templates import suits
from past_seriation.formats.notes import Notes
from past_seriation.formats.progress import NO_PROGRESS, ProgressMonitor

_TYPED_ROLES = {"Group": Role.GROUP, "String": Role.TEXT}
#: Written by `simulate`, and known not to be a taxon.
_TRUE_RANK = ["true", "rank"]
_MOST_NAMED = 200
_LEAVE_OUT = "If they are not taxa, untick them or name them in --ignore-columns."


def guess_roles(
    body: Body,
    chosen: Mapping[int, Role],
    sites: NDArray[np.bool_],
    notes: Notes,
    progress: ProgressMonitor = NO_PROGRESS,
) -> list[Role]:
    """A role for each column, keeping those that the user has chosen."""
    columns = column_facts(body, sites, progress)
    settled = _declared(body, columns, notes) | dict(chosen)
    free = [at for at in range(len(columns)) if at not in settled]
    left_out = _described(columns, free)
    left_out |= {
        at for at in [a for a in free if a not in left_out][:1] if columns[at].is_running_number
    }
    restated = restatements(body, [at for at in free if at not in left_out], sites)
    left_out |= restated
    found = _Evidence(left_out)
    # Where negative numbers are the rule, there is no block of finds to compare a column with.
    if 2 * sum(columns[at].has_negatives for at in free) < len(free):
        found = _weighed(body, columns, settled, left_out, sites)
    left_out, sums = found.left_out, found.sums
    taxa = [at for at in free if at not in left_out]
    doubtful = found.doubtful | {at for at in taxa if _is_doubtfully_named(columns[at])}

    settled |= _places(body, sorted(left_out), settled.values(), notes)
    declared = [at for at, role in enumerate(body.roles) if role is Role.TEXT and at not in chosen]
    others = sorted(left_out - settled.keys() - sums.keys() - restated)
    _report_left_out([columns[at] for at in others], notes)
    if named := [columns[at].heading for at in sorted(restated)]:
        notes.doubt(
            "These columns give earlier ones again in another measure, such as percentages, and "
            f"were not read as taxa: {listed(named, _MOST_NAMED)}."
        )
    if named := [columns[at].heading for at in declared if columns[at].greatest]:
        notes.tell(f"These describe the samples, and were not read as taxa: {listed(named, 40)}.")
    if named := [columns[at].heading for at in sorted(sums)]:
        notes.doubt(
            "These columns are sums of others, and were not read as taxa: "
            f"{listed(named, _MOST_NAMED)}."
        )
    _report_uncounted(
        body, taxa, [at for at in left_out if _is_named_as_sum(columns[at])], sites, notes
    )
    if Role.AGE not in settled.values():
        _report_unused_ages([columns[at] for at in sorted([*left_out, *declared])], notes)
    if suspects := [columns[at].heading for at in sorted(doubtful - left_out)]:
        notes.questioned += suspects
        notes.doubt(
            "These columns were read as taxa, but look like ids, measurements or totals: "
            f"{listed(suspects, _MOST_NAMED)}. {_LEAVE_OUT}"
        )
    return [
        settled.get(at, Role.TEXT if at in left_out else Role.TAXON) for at in range(len(columns))
    ]


@dataclass
class _Evidence:
    left_out: set[int]
    #: Those of them that are sums, each with its parts.
    sums: dict[int, list[int]] = field(default_factory=dict)
    doubtful: set[int] = field(default_factory=set)


def _weighed(
    body: Body,
    columns: Sequence[ColumnFacts],
    settled: Mapping[int, Role],
    described: set[int],
    sites: NDArray[np.bool_],
) -> _Evidence:
    """What the cells say of the columns whose role is still open."""
    free = [at for at in range(len(columns)) if at not in settled]
    kept = {at for at, role in settled.items() if role is Role.TAXON}
    named_sums = {at for at in free if _is_named_as_sum(columns[at])}
    hinted = _hinted(columns, free)
    full = {at for at in hinted if columns[at].is_measured or _is_constant(columns[at], sites)}
    left_out = described | named_sums | {at for at in full if not may_be_find(columns[at].heading)}

    def taxa() -> list[int]:
        return [at for at in free if at not in left_out]

    sums = _sums(body, [*taxa(), *kept], named_sums, sites)
    sums = {at: parts for at, parts in sums.items() if at not in settled}
    left_out |= sums.keys()
    # What a sum counts is surely a taxon, and a subtotal parts no block of taxa from another.
    sure = kept.union(*sums.values())
    among_taxa = {*kept, *sums, *(at for at in named_sums if columns[at].is_scientific)}
    left_out |= fenced_off(columns, {*taxa(), *kept}, {*left_out, *settled} - among_taxa) - sure
    while totals := _totals(body, taxa(), sites):
        left_out |= totals
    foreign, doubtful = out_of_keeping(columns, taxa())
    if (foreign or doubtful) and are_shares(_lines(body, taxa(), sites), body.vocabulary.values):
        foreign, doubtful = set(), set()
    left_out |= foreign - sure
    left_out |= _totals(body, taxa(), sites)
    doubtful |= _beyond_shares(body, columns, taxa(), sites)
    doubtful |= {at for at in hinted if not (columns[at].is_like_finds or columns[at].is_empty)}
    return _Evidence(left_out, sums, doubtful - sure)


def _beyond_shares(
    body: Body, columns: Sequence[ColumnFacts], taxa: Sequence[int], sites: NDArray[np.bool_]
) -> set[int]:
    """The last few columns, if most sites have them and the others make 100% without them."""
    last = reversed(taxa[3:][-3:])
    full = len([*takewhile(lambda at: 2 * columns[at].finds > sites.sum(), last)])
    for count in range(full + 1 if full and sites.sum() >= ENOUGH_ROWS else 0):
        if are_shares(_lines(body, taxa[: len(taxa) - count], sites), body.vocabulary.values):
            return set(taxa[len(taxa) - count :])
    return set()


def _declared(body: Body, columns: Sequence[ColumnFacts], notes: Notes) -> dict[int, Role]:
    roles = {at: _TYPED_ROLES[kind] for at, kind in enumerate(body.types) if kind in _TYPED_ROLES}
    roles |= {at: role for at, role in enumerate(body.roles) if role}
    has_sections = any(role_of_heading(column.heading) in PLACE_ROLES for column in columns)
    for at, column in enumerate(columns):
        role = claimed_role(column.heading)
        is_worded = has_sections and column.words and not role
        if is_worded and spell_events(body.vocabulary.spell(np.unique(body.codes[:, at]))):
            roles[at] = Role.EVENT
        if roles.get(at) is Role.TEXT and role and not body.types and not column.is_text:
            del roles[at]  # The user has added it to a database's table.
        if at in roles:
            continue
        if role and role not in LABEL_ROLES and (column.is_text or column.letters):
            notes.doubt(f"The column “{column.heading}” holds words, so it was read as text.")
            roles[at] = Role.TEXT
        elif role:
            roles[at] = role
        elif words(column.heading) == _TRUE_RANK:
            roles[at] = Role.TEXT
    return roles


def _described(columns: Sequence[ColumnFacts], free: Sequence[int]) -> set[int]:
    headings = (column.heading for column in columns)
    lettered = sum(len(h) == 1 and h.isalpha() and not describes_sites(h) for h in headings) > 2
    # Beside a Section, a Height is no type, however small its numbers are.
    places = {at: role for at in free if (role := place_role(columns[at].heading))}
    are_placed = Role.SECTION in places.values() and len(set(places.values())) > 1
    described = {at for at in free if columns[at].is_text or is_described(columns[at], lettered)}
    return described.union(places if are_placed else ())


def restatements(body: Body, taxa: Sequence[int], sites: NDArray[np.bool_]) -> set[int]:
    """Where most columns have a second one, of the same name and the same finds: the latter."""
    first: dict[str, int] = {}
    pairs = [(first.setdefault(stem(body.headings[at]), at), at) for at in taxa]
    pairs = [(one, other) for one, other in pairs if one != other and stem(body.headings[one])]
    is_find = body.vocabulary.amounts > 0
    # A rare taxon's percentage may be rounded to 0.
    found = (is_find[_lines(body, pair, sites)] for pair in pairs)
    alike = sum(bool(np.count_nonzero(one != other) <= 0.1 * one.sum()) for one, other in found)
    return {at for _, at in pairs} if alike >= max(3, len(first) / 2) else set()


def _is_constant(column: ColumnFacts, sites: NDArray[np.bool_]) -> bool:
    return column.finds == sites.sum() >= ENOUGH_ROWS and column.least == column.greatest


def _is_named_as_sum(column: ColumnFacts) -> bool:
    if column.has_negatives or column.is_empty:
        return False
    return names_a_sum(column.heading) or (is_total(column.heading) and not column.is_like_finds)


def _hinted(columns: Sequence[ColumnFacts], free: Sequence[int]) -> set[int]:
    """Headed as a score, a spike or a quantity with a unit. What many headings share is no hint."""
    own = {at: hints(columns[at].heading) for at in free}
    uses = Counter(hint for found in own.values() for hint in found)
    usual = {hint for hint, times in uses.items() if times > 1 and 3 * times >= len(free)}
    return {at for at in free if own[at] - usual and not columns[at].is_scientific}


def _places(
    body: Body, left_out: Sequence[int], taken: Collection[Role], notes: Notes
) -> dict[int, Role]:
    """The first column each for section, height and depth whose cells suit the role."""
    found: dict[Role, int] = {}
    for at in left_out:
        role = place_role(body.headings[at])
        if role is None or role in taken or role in found:
            continue
        if suits(body.vocabulary.column(body.headings[at], body.codes[:, at]), role, notes):
            found[role] = at
    # A column headed Well is a section only beside depths, and else may be a kind of feature.
    is_measured = not {Role.HEIGHT, Role.DEPTH}.isdisjoint([*found, *taken])
    return {
        at: role for role, at in found.items() if is_measured or role_of_heading(body.headings[at])
    }


def _lines(body: Body, columns: Sequence[int], sites: NDArray[np.bool_]) -> NDArray[np.uint32]:
    return body.codes.T[list(columns)].compress(sites, axis=1)


def _sums(
    body: Body, taxa: Sequence[int], named: Collection[int], sites: NDArray[np.bool_]
) -> dict[int, list[int]]:
    places = sorted({*taxa, *named})
    if len(places) < 3 or not sites.any():
        return {}
    lines = _lines(body, places, sites)
    found = subtotals(lines, body.vocabulary.values, [places.index(at) for at in named])
    return {places[line]: [places[part] for part in parts] for line, parts in found.items()}


def _totals(body: Body, taxa: Sequence[int], sites: NDArray[np.bool_]) -> set[int]:
    if len(taxa) < 4:
        return set()
    lines = _lines(body, taxa, sites)
    return {taxa[end] for end in totals_among(lines, body.vocabulary.values)}


def _report_left_out(columns: Sequence[ColumnFacts], notes: Notes) -> None:
    if numeric := [c.heading for c in columns if 2 * c.words < c.filled]:
        notes.doubt(
            "These columns look like ids, measurements or totals, and were not read as taxa: "
            f"{listed(numeric, _MOST_NAMED)}."
        )
    if text := [c for c in columns if 2 * c.words >= c.filled]:
        report = notes.tell if len(text) < 10 and all(map(_is_plainly_text, text)) else notes.doubt
        names = listed([column.heading for column in text], _MOST_NAMED)
        report(f"These columns hold text or nothing, and were not read as taxa: {names}.")


def _report_uncounted(
    body: Body, taxa: Sequence[int], totals: Collection[int], sites: NDArray[np.bool_], notes: Notes
) -> None:
    """The table's own grand total shows where its author's block of taxa ends."""
    if not totals or not taxa or not sites.any():
        return
    lines, values = _lines(body, taxa, sites), body.vocabulary.values
    reach = {
        at: lines_in_total(lines, body.codes[:, at][sites], values) for at in sorted(totals)[-5:]
    }
    total = max(reach, key=reach.__getitem__)
    rest = [at for at in taxa[reach[total] :] if (values[body.codes[:, at]] > 0).any()]
    if rest and 2 * reach[total] > len(taxa):
        notes.questioned += [body.headings[at] for at in rest]
        notes.doubt(
            f"These columns were read as taxa, but {quoted(body.headings[total])} does not count "
            f"them: {listed([body.headings[at] for at in rest], _MOST_NAMED)}. {_LEAVE_OUT}"
        )


def _report_unused_ages(columns: Sequence[ColumnFacts], notes: Notes) -> None:
    if ages := [
        c.heading for c in columns if heads_ages(c.heading) and c.greatest and not c.is_text
    ]:
        notes.tell(
            f"The sites are not dated by {listed(ages)}. To use a column as ages, head it just "
            "Age, Max age or Min age, or give it that role in the window."
        )


def _is_plainly_text(column: ColumnFacts) -> bool:
    all_words = 0 < column.words == column.filled and not column.is_scientific
    return all_words or describes_sites(column.heading)


def _is_doubtfully_named(column: ColumnFacts) -> bool:
    return len(column.heading) > 1 and column.greatest > 0 and describes_sites(column.heading)
