"""Finding names that are probably one name, spelt two ways."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator

from past_seriation.data.names import listed
from past_seriation.data.sheet.sheet import Role, Sheet

#: Marks of doubt or novelty, which are no part of a name.
QUALIFIER = re.compile(
    r"(?<![^\W_])(n\. ?(gen|sp)\.|(cf|aff|ex gr)(\.|(?=[ _]))|s\. ?(l|s|str)\.)|[?\"“”]"
)
_MOST_LISTED = 20


def alike_names(sheet: Sheet) -> Iterator[str]:
    """A warning for each kind of name of which some differ only in case, spacing or a qualifier."""
    columns = [column for column in sheet.columns if column.included]
    kinds = {
        "sites": [row.name for row in sheet.rows if row.included],
        "taxa": [column.name for column in columns if column.role is Role.TAXON],
    }
    for role in (Role.GROUP, Role.SECTION):
        if column := sheet.column_for(role):
            kinds[f"{role}s"] = column.cells()
    for kind, names in kinds.items():
        if alike := _alike(names):
            yield (
                f"These {kind} differ only in case, spacing or a qualifier, and were kept apart: "
                f"{listed(alike, _MOST_LISTED)}."
            )


def _alike(names: Iterable[str]) -> list[str]:
    spellings = defaultdict(list)
    for name in dict.fromkeys(map(str.strip, names)):
        plain = QUALIFIER.sub("", unicodedata.normalize("NFKC", name).casefold())
        spellings["".join(plain.replace("_", " ").split()).rstrip(".")].append(name)
    spellings.pop("", None)
    return [name for group in spellings.values() if len(group) > 1 for name in group]
