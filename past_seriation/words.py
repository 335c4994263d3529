"""The user's own words for sites and taxa."""

import re

#: For `site`, `sites`, `taxon` and `taxa`.
VOCABULARIES = {
    "sites": ("site", "sites", "taxon", "taxa"),
    "graves": ("grave", "graves", "type", "types"),
    "samples": ("sample", "samples", "species", "species"),
}
# Names stand in quotes. Those, flags and file names are matched first so that they are kept.
_WORD = re.compile(r"“[^”]*”|--[\w-]+|\w+\.tsv|\b([Ss]ites?|[Tt]ax(?:on|a))\b('s)?")


def reworded(text: str, vocabulary: str) -> str:
    """The program's own text, in one of the `VOCABULARIES`."""
    if vocabulary == "sites":
        return text
    words = dict(zip(VOCABULARIES["sites"], VOCABULARIES[vocabulary], strict=True))

    def replaced(found: re.Match[str]) -> str:
        if not found[1]:
            return found[0]
        word = words[found[1].lower()]
        owner = "" if not found[2] else "'" if word.endswith("s") else "'s"
        return (word.capitalize() if found[1][0].isupper() else word) + owner

    return _WORD.sub(replaced, text)
