"""What speaks for a column's role, from whatever source, and the one way it is decided."""

from collections.abc import Iterable, Mapping, Sequence
from enum import IntEnum
from typing import NamedTuple

from past_seriation.data.names import listed
from past_seriation.data.sheet.sheet import Role
from past_seriation.formats.notes import Notes
from past_seriation.words import flag_hint

_MOST_NAMED = 200


class Strength(IntEnum):
    #: It changes nothing, and only asks the user.
    HINT = 0
    #: The column is unlike finds.
    GUESS = 1
    #: Its heading names a role.
    HEADING = 2
    #: Its cells or its neighbours show what it is.
    SHOWN = 3
    #: The file's format says so; or the user does.
    DECLARED = 4
    CHOSEN = 5


class Finding(NamedTuple):
    column: int
    role: Role
    strength: Strength
    #: A phrase for the user, such as `sums of other columns`. Without one, nothing is said.
    reason: str = ""
    #: Whether the user need not look.
    is_plain: bool = False


def decided(findings: Iterable[Finding]) -> dict[int, Finding]:
    """Each column's strongest finding, and of equals the first."""
    best: dict[int, Finding] = {}
    for one in findings:
        if one.column not in best or one.strength > best[one.column].strength:
            best[one.column] = one
    return best


def role_of(finding: Finding | None) -> Role:
    """A column is a taxon unless more than a hint says otherwise."""
    return finding.role if finding and finding.strength else Role.TAXON


def report(findings: Mapping[int, Finding], headings: Sequence[str], notes: Notes) -> None:
    """Name every column that was left out, given a role on a guess, or kept in doubt."""
    alike: dict[tuple[bool, Role, str], list[Finding]] = {}
    for _, one in sorted(findings.items()):
        if one.reason:
            alike.setdefault((not one.strength, one.role, one.reason), []).append(one)
            notes.reasons[headings[one.column]] = one.reason
    for (is_hint, role, reason), own in sorted(alike.items(), key=lambda pair: pair[0][0]):
        names = [headings[one.column] for one in own]
        named, tell = listed(names, _MOST_NAMED), all(one.is_plain for one in own)
        if is_hint:
            notes.questioned += names
            text = f"These columns were read as taxa, but may be none ({reason}): {named}."
            text += flag_hint("--ignore-columns leaves them out")
        elif role is Role.TEXT:
            text = f"These columns were not read as taxa ({reason}): {named}."
        else:
            text = f"{named} {'were' if names[1:] else 'was'} read as the {role}, {reason}."
        (notes.tell if tell else notes.doubt)(text)
