"""Wording that depends on the user: their words for sites and taxa, and whether they see flags."""

import re

#: For `site`, `sites`, `taxon` and `taxa`.
VOCABULARIES = {
    "sites": ("site", "sites", "taxon", "taxa"),
    "graves": ("grave", "graves", "type", "types"),
    "samples": ("sample", "samples", "species", "species"),
}
# Names stand in quotes. Those, flags and file names are matched first so that they are kept.
_WORD = re.compile(r"“[^”]*”|--[\w-]+|\w+\.tsv|\b([Ss]ites?|[Tt]ax(?:on|a))\b('s)?")
_HINT = " (On the command line: "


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


def flag_hint(flags: str) -> str:
    """To end a message with. The window and the report leave it out."""
    return f"{_HINT}{flags})"


def without_hint(message: str) -> str:
    text, found, _ = message.rpartition(_HINT)
    return text if found and message.endswith(")") else message
