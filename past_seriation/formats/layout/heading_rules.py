"""The rules that judge a column by its own heading and cells."""

from collections import Counter
from collections.abc import Iterator, Sequence

from past_seriation.data.sections.event_cells import spell_events
from past_seriation.data.sheet.sheet import (
    LABEL_ROLES,
    PLACE_ROLES,
    RADIOCARBON_ROLES,
    Role,
    role_of_heading,
)
from past_seriation.formats.layout.body import Body
from past_seriation.formats.layout.columns import ColumnFacts, is_described
from past_seriation.formats.layout.findings import Finding, Strength
from past_seriation.formats.layout.headings import (
    WORDS,
    claimed_role,
    describes_sites,
    hints,
    names_a_sum,
    place_role,
    words,
)

MEASUREMENTS = "they look like ids, measurements or totals"
_TYPED_ROLES = {"Group": Role.GROUP, "String": Role.TEXT}
#: Written by `simulate`, and known not to be a taxon.
_TRUE_RANK = ["true", "rank"]


def declared(body: Body, columns: Sequence[ColumnFacts]) -> Iterator[Finding]:
    """By PAST's types, or by the profile of a database."""
    for at, kind in enumerate(body.types):
        if kind in _TYPED_ROLES:
            yield Finding(at, _TYPED_ROLES[kind], Strength.DECLARED)
    for at, (role, column) in enumerate(zip(body.roles, columns, strict=False)):
        # The user may have added a column such as Age to a database's table.
        is_added = role is Role.TEXT and claimed_role(column.heading) and not column.is_text
        if role and not is_added:
            reason = "they describe the samples" if role is Role.TEXT and column.greatest else ""
            yield Finding(at, role, Strength.DECLARED, reason, is_plain=True)


def headed(body: Body, columns: Sequence[ColumnFacts]) -> Iterator[Finding]:
    """A role's heading. A cell that spoils the column is an error later, and keeps the role."""
    has_sections = any(role_of_heading(column.heading) in PLACE_ROLES for column in columns)
    for at, column in enumerate(columns):
        role = claimed_role(column.heading)
        if role in RADIOCARBON_ROLES:
            continue
        if role and role not in LABEL_ROLES and 2 * (column.words + column.letters) > column.filled:
            yield Finding(at, Role.TEXT, Strength.HEADING, f"words, where the {role} needs numbers")
        elif role or words(column.heading) == _TRUE_RANK:
            yield Finding(at, role or Role.TEXT, Strength.HEADING)
        elif has_sections and column.words and spell_events(body.column(at).texts):
            yield Finding(at, Role.EVENT, Strength.SHOWN)


def places(body: Body, columns: Sequence[ColumnFacts]) -> Iterator[Finding]:
    """The first column each for section, height and depth."""
    found: dict[Role, int] = {}
    for at, column in enumerate(columns):
        role = place_role(column.heading, column.is_text)
        if role and role not in body.roles and (role is Role.SECTION or not column.is_text):
            found.setdefault(role, at)
    is_measured = not {Role.HEIGHT, Role.DEPTH}.isdisjoint([*found, *body.roles])
    for role, at in found.items():
        # Beside a Section, a Height is no type. Without depths, a Well may be a kind of feature.
        is_placed = is_measured and Role.SECTION in found
        is_named = role_of_heading(columns[at].heading) and (
            role is Role.DEPTH or columns[at].is_text or is_described(columns[at])
        )
        if is_placed or is_named:
            yield Finding(at, role, Strength.HEADING)


def described(_: Body, columns: Sequence[ColumnFacts]) -> Iterator[Finding]:
    """Text, and headings that describe a site. A word alone only asks: the cells must agree."""
    headings = [column.heading for column in columns]
    lettered = sum(len(h) == 1 and h.isalpha() and not describes_sites(h) for h in headings) > 2
    # Where negative numbers are the rule, every column is a measurement.
    are_finds = 2 * sum(column.has_negatives for column in columns) < len(columns)
    own = [hints(heading) if are_finds else set() for heading in headings]
    # What many headings share is no hint.
    uses = Counter(hint for found in own for hint in found)
    usual = {hint for hint, times in uses.items() if times > 1 and 3 * times >= len(columns)}
    for at, column in enumerate(columns):
        hinted = set() if column.is_scientific else own[at] - usual
        is_hinted = bool(hinted - WORDS["may_be_find"])
        is_sum = names_a_sum(column.heading) and not (column.is_empty or column.has_negatives)
        if column.is_text or (is_described(column, lettered) and 2 * column.words >= column.filled):
            is_plain = describes_sites(column.heading) or (
                column.words == column.filled and not column.is_scientific
            )
            yield Finding(at, Role.TEXT, Strength.GUESS, "they hold text or nothing", is_plain)
        elif (
            is_described(column, lettered)
            or (is_sum and ("sum of" in column.heading.lower() or not column.is_like_finds))
            or (is_hinted and (column.is_measured or column.is_constant))
        ):
            yield Finding(at, Role.TEXT, Strength.GUESS, MEASUREMENTS)
        elif (
            is_sum
            or (hinted and not column.is_empty and (is_hinted or not column.is_like_finds))
            or (len(column.heading) > 1 and column.greatest and describes_sites(column.heading))
        ):
            yield Finding(at, Role.TEXT, Strength.HINT, "their headings may name a measurement")
        elif column.finds and {*words(column.heading)} <= WORDS["group"] and words(column.heading):
            yield Finding(at, Role.TEXT, Strength.HINT, "their headings may name a group of taxa")


RULES = (declared, headed, places, described)
