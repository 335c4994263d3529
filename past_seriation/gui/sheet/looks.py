"""How the sheet shows roles, codes and picks."""

from past_seriation.data.sheet.marks import SYMBOLS
from past_seriation.data.sheet.sheet import MAP_ROLES, Column, Role, Row

PICKED = "#e8590c"

_AGES, _PLACES, _MAP = "#a05cc5", "#b5763c", "#2a8fb8"
ROLE_COLOURS = {
    Role.GROUP: "#2e9e6b",
    Role.HARD_ORDER: "#e69f00",
    Role.AGE: _AGES,
    Role.MAX_AGE: _AGES,
    Role.MIN_AGE: _AGES,
    Role.AGE_ERROR: _AGES,
    Role.RADIOCARBON_AGE: _AGES,
    Role.RADIOCARBON_ERROR: _AGES,
    Role.F14C: _AGES,
    Role.PMC: _AGES,
    Role.LAB_CODE: _AGES,
    Role.CURVE: _AGES,
    Role.DELTA_R: _AGES,
    Role.DELTA_R_ERROR: _AGES,
    Role.SECTION: _PLACES,
    Role.HEIGHT: _PLACES,
    Role.DEPTH: _PLACES,
    **{role: _MAP for pair in MAP_ROLES for role in pair},
    Role.EVENT: _PLACES,
    Role.TEXT: "#8a929c",
}
ROLE_HINTS = {
    Role.TAXON: "Taxon: any number above 0 is a find, 0 or blank is none, and ? is missing.",
    Role.GROUP: "Group: a label for each site, shown as a colour in the figures.",
    Role.HARD_ORDER: "Hard order: an order known beforehand. Smaller is older; blank is free.",
    Role.AGE: "Age: a date for some sites, from which the others get ages.",
    Role.MAX_AGE: "Max age: the older end of a site's date.",
    Role.MIN_AGE: "Min age: the younger end of a site's date.",
    Role.AGE_ERROR: "Age error: one standard deviation of the Age.",
    Role.RADIOCARBON_AGE: "14C age: an uncalibrated age in years BP, such as 6900 or 6900±65.",
    Role.F14C: "F14C: a radiocarbon measurement as a fraction of modern carbon.",
    Role.PMC: "pMC: a radiocarbon measurement as a percentage of modern carbon.",
    Role.LAB_CODE: "Lab code: the laboratory's number for a radiocarbon date.",
    Role.RADIOCARBON_ERROR: "14C error: the laboratory's error, one standard deviation.",
    Role.CURVE: "Curve: IntCal20, SHCal20 or Marine20. Blank is IntCal20, or Marine20 with a ΔR.",
    Role.DELTA_R: "Delta R: the local marine reservoir correction ΔR, in years.",
    Role.DELTA_R_ERROR: "Delta R error: one standard deviation of ΔR.",
    Role.SECTION: "Section: the measured section or core that each sample comes from.",
    Role.HEIGHT: "Height: a sample's level in its section. Larger is younger.",
    Role.DEPTH: "Depth: a sample's level in its core. Larger is older.",
    Role.LATITUDE: "Latitude: in decimal degrees, with south negative.",
    Role.LONGITUDE: "Longitude: in decimal degrees, with west negative.",
    Role.EASTING: "Easting: how far east a site lies, on a grid or a cemetery plan.",
    Role.NORTHING: "Northing: how far north a site lies, in the unit of the Easting.",
    Role.EVENT: "Event: cells such as FAD, LAD, event, marker or date 65.4 to 66.2.",
    Role.TEXT: "Text: kept in the sheet, and left out of the analysis.",
}


def role_caption(column: Column) -> str:
    return "not used" if column.role is Role.TEXT else column.role


def is_left_out(item: Row | Column) -> bool:
    return not item.included or (isinstance(item, Column) and item.role is Role.TEXT)


def meaning_caption(meaning: str) -> str:
    """What a code is taken for."""
    return f"Grade {meaning}" if meaning.isdecimal() else meaning.capitalize() or "Cannot be used"


def symbol_glyph(symbol: str) -> str:
    return SYMBOLS.get(symbol, SYMBOLS["Dot"])
