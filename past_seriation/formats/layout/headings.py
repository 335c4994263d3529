"""What a heading or a name suggests, in English and the other languages of the field's tables."""

import re
import tomllib
import unicodedata

from past_seriation.data.sheet.sheet import PLACE_ROLES, Role, role_of_heading
from past_seriation.resources import word_lists_file

_LISTS = tomllib.loads(word_lists_file().read_text(encoding="utf-8"))
DATE_PATTERNS = {name: re.compile(pattern) for name, pattern in _LISTS.pop("dates").items()}
WORDS = {name: frozenset(text.split()) for name, text in _LISTS.items()}

_TELLING_PART = re.compile(
    r"\b(utm|wgs|epsg)|(tiefe|länge|breite|höhe|nummer|rechtswert|hochwert)\b"
)
_UNIT = re.compile(
    r"[(\[]([cmkµ]?[mgl]|cc|c?m\W*[23²³]|[km]a( bp)?|yrs?( bp)?"
    r"|.*[°‰].*|deg ?c|.{1,8}/[a-z]+.{0,4})[)\]]|%|[ _][cm]?m[23]$"
)
_TAXON_NAME = re.compile(
    r"(idae|inae|oidea|aceae|morpha|poda|odon|odus|therium|saurus|suchus|ceras|cyon|pithecus"
    r"|graptus|ictis|[ _]spp?\.?|[ _]indet\.?)$|^(type|typ|taxon|species|genus|sp)[ _.]*\d",
    re.IGNORECASE,
)
_BINOMIAL = re.compile(
    r'"?[A-Z](\.[ _]?[a-z]{3,}|[a-z]+[?"]*[ _]+((cf|aff)\.[ _]?[a-z]|spp?\b|'
    r"([a-z]{2,}(us|um|is|ae|ens|ata|ica|ina|osa|i|oides|ella|ula|ana|ex|ox)|major|minor|rex)"
    r"(?![^\W_])|[a-z]{3,}[ _(]+(sin|dex|var\b)))"
)
_UNDETERMINED = re.compile(
    r"(?<![^\W_])(unid|unidentified|indet|undiff|spp)(?![^\W_])|[a-z] sp\b", re.I
)
_LETTERS = re.compile(r"[a-z]+")


def heading_key(heading: str) -> str:
    """Its letters and digits alone, so that `max_ma` and `Max Ma` are one heading."""
    return "".join(words(heading.removeprefix("dwc:")))


def words(heading: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", heading)
    plain = unicodedata.normalize("NFKD", spaced).casefold()
    return re.findall(r"[^\W_]+", "".join(c for c in plain if not unicodedata.combining(c)))


def _made_of(heading: str, needed: frozenset[str], allowed: frozenset[str]) -> bool:
    own = set(words(heading))
    return bool(own & needed) and own <= needed | allowed


def claimed_role(heading: str) -> Role | None:
    """The role that the heading settles. `Depth` settles none: it may name the rows."""
    role = role_of_heading(heading)
    return None if role in (*PLACE_ROLES, Role.LAB_CODE) else role


def place_role(heading: str, holds_words: bool = False) -> Role | None:
    """Section, Height or Depth, if it says where a sample lies. Counted cores are finds."""
    key = heading_key(heading)
    if key in WORDS["section"] or (key == "core" and holds_words):
        return Role.SECTION
    return role if (role := role_of_heading(heading)) in PLACE_ROLES else None


def heads_sites(heading: str) -> bool:
    return _made_of(heading, WORDS["site"], WORDS["label"])


def heads_taxa(heading: str) -> bool:
    return _made_of(
        heading, WORDS["taxon"], WORDS["label"] | {"accepted", "scientific", "identified"}
    )


def heads_names(heading: str) -> bool:
    return _made_of(heading, WORDS["site"] | WORDS["taxon"] | WORDS["label"], frozenset())


def heads_counts(heading: str) -> bool:
    return _made_of(
        heading,
        WORDS["count"] | {"number", "presence", "present"},
        WORDS["filler"] | WORDS["taxon"],
    )


def is_total(heading: str) -> bool:
    return _made_of(
        heading, WORDS["total"], WORDS["filler"] | WORDS["site"] | WORDS["label"] | {"column"}
    )


def names_a_sum(heading: str) -> bool:
    """Such as `Total trees`, `Pollen sum` or `G. ruber (sum of pink and white)`."""
    own = words(heading)
    is_short = (
        "sum" in own[1:] or own[:2] == ["sum", "of"] or heading.split()[:1] in (["TOT"], ["SUM"])
    )
    return is_short or not WORDS["sum"].isdisjoint(own)


def stem(heading: str) -> str:
    """What is counted, without how: `Bos (%)`, `Bos NISP` and `Bos n` have one stem."""
    return " ".join(
        word for word in words(heading) if word not in WORDS["count"] | WORDS["measure"]
    )


def hints(heading: str) -> set[str]:
    """What in it suggests a measured or derived quantity, such as `axis` or `[°C]`."""
    own = {word.rstrip("0123456789") for word in words(heading)}
    return (own & WORDS["hint"]) | {unit[0] for unit in _UNIT.finditer(heading.lower())}


def is_statistic(heading: str) -> bool:
    """Such as `Mean`, `Frequency` or `%`."""
    return _made_of(
        heading.replace("%", " percent "),
        WORDS["statistic"],
        WORDS["of_statistic"] | WORDS["total"],
    )


def is_telling(heading: str) -> bool:
    """Whether it describes sites in words that no taxon would be named by."""
    own = words(heading)
    return (
        bool(
            WORDS["telling"].intersection(own)
            or _TELLING_PART.search(heading.lower().replace("_", " "))
        )
        or (len(own) > 1 and own[-1] in WORDS["serial"] and not heads_taxa(heading))
        or (is_total(heading) and len(heading) > 3)
    )


def describes_sites(heading: str) -> bool:
    """Whether it could be an id, a place, a measurement, a date or a total."""
    describing = (
        WORDS["site"] | WORDS["label"] | WORDS["property"] | WORDS["total"] | {"n", "count"}
    )
    return is_telling(heading) or _made_of(heading, describing, WORDS["filler"])


def is_taxon_name(name: str) -> bool:
    return bool(_TAXON_NAME.search(name) or _BINOMIAL.match(name))


def is_undetermined(name: str) -> bool:
    """Such as `Poaceae undiff.`, which no site is called."""
    return _UNDETERMINED.search(name) is not None


def is_site_name(name: str) -> bool:
    """Such as `Grave 12` or `sample_3`."""
    first = _LETTERS.match(name.lower())
    return first is not None and first[0] in WORDS["site"] and any(map(str.isdigit, name))
