"""What a heading or a name suggests, in English and the other languages of the field's tables."""

import re
import unicodedata

from past_seriation.data.sheet.sheet import PLACE_ROLES, Role, role_of_heading


def _any_of(words: str) -> frozenset[str]:
    return frozenset(words.split())


_SITE = _any_of(
    "site sites locality localities loc location grave graves burial tomb sample samples plot "
    "collection context feature assemblage station releve quadrat fundort fundstelle grab befund "
    "fundplatz lokalita hrob stanowisko grob mezar "
    "probe tombe sepulture gisement yacimiento tumba muestra sitio sito tomba"
)
_SECTION = _any_of("section sectionname well wellname hole borehole")
_TAXON = _any_of(
    "taxon taxa species genus genera type types artefact artifact find fossil scientificname "
    "art arten gattung typ typen espece especie tipo"
)
_LABEL = _any_of("name names label code id no nr num number nummer numero row rownames index")
_COUNT = _any_of("count counts abundance n value quantity qty frequency freq nisp mni anzahl")
_MEASURES = _COUNT | _any_of("percent percentage pct perc prop weight g")
_TOTAL = _any_of(
    "total totals subtotal tot sum sums summe gesamt insgesamt somme totale totaal suma richness"
)
_STATISTIC = _any_of(
    "mean average median frequency percent percentage proportion occurrences diversity evenness "
    "stdev mittelwert haufigkeit prozent moyenne frequence promedio frecuencia"
)
_OF_STATISTIC = _any_of("of relative abundance number no shannon simpson index species taxa")
_AGE_UNIT = _any_of("ma myr mya ka kyr kya bp cal bc bce ad ce")
#: These settle the matter wherever they stand in a heading.
_TELLING = _any_of(
    "depth latitude longitude easting northing elevation altitude coordinate coordinates coord "
    "paleolat paleolng preservation reworked notes "
    "comment comments remarks profondeur profundidad bemerkungen"
)
#: These do so only among their own kind: `Long (m)` describes a site, `Long bone` is a find.
_PROPERTY = _any_of(
    "x y z lat lon long lng alt elev height length width thickness area volume weight size "
    "lower upper top bottom base min max mean mid from to start end age date year century ma ka "
    "bp bc ad bce ce cal mn phase period stage zone biozone level layer horizon unit bed section "
    "rank true order country region province city sex gender orientation position condition "
    "above below abundance barren range debut note reference source description geschlecht alter "
    "orientierung lage zustand datierung stufe schicht jahr sexe longueur largeur sexo edad"
)
_FILLER = _any_of(
    "of in the per all grand m cm mm km deg dd finds specimens individuals taxa types "
    "species count counts n group overall dec decimal"
)
_TELLING_PART = re.compile(r"^(utm|wgs|epsg)|(tiefe|lange|breite|hohe|nummer|rechtswert|hochwert)$")
#: Words of quantities that are derived or measured. They could be in a type's name too.
_HINTS = _any_of(
    "count counts sum tot number axis score scores pc pca dca nmds index ratio rate concentration "
    "conc influx spike spikes tracer exotic added tablet tablets microspheres marker temperature "
    "temp sst salinity ph loi density susceptibility volume weight mass richness diversity "
    "ma ka kyr bp vol quantity counted charcoal"
)
_UNIT = re.compile(
    r"[(\[]([cmkµ]?[mgl]|cc|c?m\W*[23²³]|[km]a( bp)?|yrs?( bp)?"
    r"|.*[°‰].*|deg ?c|.{1,8}/[a-z]+.{0,4})[)\]]"
)
_SUMS = _any_of("total totals subtotal subtotals summe gesamt insgesamt somme totale totaal suma")
_SERIAL = _any_of("id no nr num number")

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
    return None if role in PLACE_ROLES else role


def place_role(heading: str) -> Role | None:
    """Section, Height or Depth, if the heading says where a sample lies."""
    if heading_key(heading) in _SECTION:
        return Role.SECTION
    return role if (role := role_of_heading(heading)) in PLACE_ROLES else None


def heads_sites(heading: str) -> bool:
    return _made_of(heading, _SITE, _LABEL)


def heads_taxa(heading: str) -> bool:
    return _made_of(heading, _TAXON, _LABEL | {"accepted", "scientific", "identified"})


def heads_names(heading: str) -> bool:
    return _made_of(heading, _SITE | _TAXON | _LABEL, frozenset())


def heads_counts(heading: str) -> bool:
    return _made_of(heading, _COUNT | {"number", "presence", "present"}, _FILLER | _TAXON)


def is_total(heading: str) -> bool:
    return _made_of(heading, _TOTAL, _FILLER | _SITE | _LABEL | {"column"})


def names_a_sum(heading: str) -> bool:
    """Such as `Total trees`, `Pollen sum` or `G. ruber (sum of pink and white)`."""
    own = words(heading)
    is_short = (
        "sum" in own[1:] or own[:2] == ["sum", "of"] or heading.split()[:1] in (["TOT"], ["SUM"])
    )
    return is_short or not _SUMS.isdisjoint(own)


def stem(heading: str) -> str:
    """What is counted, without how: `Bos (%)`, `Bos NISP` and `Bos n` have one stem."""
    return " ".join(word for word in words(heading) if word not in _MEASURES)


def hints(heading: str) -> set[str]:
    """What in it suggests a measured or derived quantity, such as `axis` or `[°C]`."""
    own = {word.rstrip("0123456789") for word in words(heading)}
    return (own & _HINTS) | {unit[0] for unit in _UNIT.finditer(heading.lower())}


def may_be_find(heading: str) -> bool:
    """Whether it is a hint of a quantity that, standing alone, could as well name a type."""
    return stem(heading) in ("charcoal", "marker", "tablet", "tablets") or words(heading) == [
        "weight"
    ]


def is_statistic(heading: str) -> bool:
    """Such as `Mean`, `Frequency` or `%`."""
    return _made_of(heading.replace("%", " percent "), _STATISTIC, _OF_STATISTIC | _TOTAL)


def heads_ages(heading: str) -> bool:
    """Such as `Age (Ma)` or `cal BP`. A plain `Age` has its role already."""
    allowed = _any_of("age date max min mid mean in years yr yrs")
    return len(words(heading)) > 1 and _made_of(heading, _AGE_UNIT, allowed)


def is_telling(heading: str) -> bool:
    """Whether it describes sites in words that no taxon would be named by."""
    own = words(heading)
    return (
        any(word in _TELLING or _TELLING_PART.search(word) for word in own)
        or (len(own) > 1 and own[-1] in _SERIAL and not heads_taxa(heading))
        or (is_total(heading) and len(heading) > 3)
    )


def describes_sites(heading: str) -> bool:
    """Whether it could be an id, a place, a measurement, a date or a total."""
    describing = _SITE | _LABEL | _PROPERTY | _TOTAL | {"n", "count"}
    return is_telling(heading) or _made_of(heading, describing, _FILLER)


def is_taxon_name(name: str) -> bool:
    return bool(_TAXON_NAME.search(name) or _BINOMIAL.match(name))


def is_undetermined(name: str) -> bool:
    """Such as `Poaceae undiff.`, which no site is called."""
    return _UNDETERMINED.search(name) is not None


def is_site_name(name: str) -> bool:
    """Such as `Grave 12` or `sample_3`."""
    first = _LETTERS.match(name.lower())
    return first is not None and first[0] in _SITE and any(map(str.isdigit, name))
