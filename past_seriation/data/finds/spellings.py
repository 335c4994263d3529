"""Finding names that are probably one name, spelt two ways."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator

from past_seriation.data.names import listed
from past_seriation.data.sheet.sheet import Role, Sheet
from past_seriation.words import flag_hint

#: Marks of doubt or novelty, which are no part of a name.
QUALIFIER = re.compile(
    r"(?<![^\W_])(n\. ?(gen|sp)\.|(cf|aff|ex gr)(\.|(?=[ _]))|s\. ?(l|s|str)\.)|[?\"“”]"
)
_MOST_LISTED = 20


ALIKE = "differ only in case, spacing or a qualifier, and were kept apart"


def alike_names(sheet: Sheet) -> Iterator[str]:
    """A warning for each kind of name of which some differ only in case, spacing or a qualifier."""
    for kind, groups in alike_groups(sheet).items():
        names = listed([name for group in groups for name in group], _MOST_LISTED)
        yield f"These {kind} {ALIKE}: {names}." + flag_hint("--merge-alike merges them")


def alike_groups(sheet: Sheet) -> dict[str, list[list[str]]]:
    """By kind: `sites`, `taxa`, `groups` or `sections`."""
    columns = [column for column in sheet.columns if column.included]
    kinds = {
        "sites": [row.name for row in sheet.rows if row.included],
        "taxa": [column.name for column in columns if column.role is Role.TAXON],
    }
    for role in (Role.GROUP, Role.SECTION):
        if column := sheet.column_for(role):
            kinds[f"{role}s"] = column.cells()
    return {kind: groups for kind, names in kinds.items() if (groups := _alike(names))}


def plain_name(name: str) -> str:
    plain = QUALIFIER.sub("", unicodedata.normalize("NFKC", name).casefold())
    return "".join(plain.replace("_", " ").split()).rstrip(".")


def _alike(names: Iterable[str]) -> list[list[str]]:
    spellings = defaultdict(list)
    for name in dict.fromkeys(map(str.strip, names)):
        spellings[plain_name(name)].append(name)
    spellings.pop("", None)
    return [group for group in spellings.values() if len(group) > 1]
