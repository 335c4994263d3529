"""The databases and programs whose tables are known by their headings.

A heading is named here by its `heading_key`: `Top Depth [m]` is `topdepthm`. Bars separate
alternatives, the likeliest first, and a closing * stands for any ending. A template such as
`{site}{hole}` joins the cells of a line.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

from past_seriation.data.sheet.sheet import Role
from past_seriation.formats.layout.headings import heading_key


@dataclass(frozen=True, kw_only=True)
class Profile:
    #: To follow "recognised as".
    name: str
    #: Headings that must all be there, separated by spaces.
    signature: str
    #: Templates for a site's name. The first that tells the sites apart is used.
    sites: str = ""
    #: Templates for the other things that are known of a site.
    roles: Mapping[Role, str] = field(default_factory=dict)
    #: Of its ages, if their headings do not give it.
    age_unit: str = ""
    #: Per heading, a pattern for the cells that mark a line as no taxon's.
    not_taxa: Mapping[str, str] = field(default_factory=dict)

    #: Lists: the headings of the taxa and of their counts.
    taxa: str = ""
    counts: str = ""
    #: Lists: a template that is the same on all the lines of one site, and on no others.
    identity: str = ""
    #: Lists: what to do if there is no column of sites.
    advice: str = "Choose the column that holds them."

    #: Charts: headings, and words anywhere in a heading, that describe the samples.
    described_by: str = ""
    described_with: str = ""
    #: Charts: a pattern that finds the section in a sample's name.
    section_in_name: str = ""

    #: Tables with taxa in rows: the headings that are not samples, first that of the names.
    taxon_details: str = ""


_DRILL_HEADINGS = (
    "exp|expedition|leg|site|hole|h|core|cor|coresect|coretype|type|t|section|sc|aw|half|data|"
    "scientist|fossil|fossilgroup|constituent"
)
_DRILL_WORDS = (
    "sample|label|top|bottom|depth|offset|age|zone|subzone|datum|marker|comment|comments|file|"
    "links|abundance|preservation|barren|reworked|reworking|mixing|fragmentation|dissolution|"
    "overgrowth|ratio|sinistral|paleodepth|bathymetry|pyrite|glauconite|quartz|mica|ash|glass|"
    "minerals|ird|lithology|observer|remarks|name|pc"
)
#: Neotoma's and Tilia's groups of variables that are measured, not found.
_LABORATORY = (
    "(?i)labo|conc|char|loin?|chem|isot|phys|wchm|laboratory.*|charcoal|loss.on.ignition|.*chemistry|"
    "isotopes|physical variables|paleomagnetism|sedimentology|x-ray.*"
)
_DARWIN_SITES = (
    "{locationid}|{locality}|{eventid}|{verbatimlocality}|{decimallatitude}, {decimallongitude}"
)
_DARWIN_COUNTS = "individualcount|organismquantity"
_PBDB_AGES = {
    Role.MAX_AGE: "{maxma}|{eag}|{earlyage}|{mamax}|{collectionsmamax}",
    Role.MIN_AGE: "{minma}|{lag}|{lateage}|{mamin}|{collectionsmamin}",
}
_PBDB_PLACE = {Role.LATITUDE: "{lat}|{latdec}", Role.LONGITUDE: "{lng}|{lngdec}"}
_LAT_LONG = {Role.LATITUDE: "{lat}", Role.LONGITUDE: "{long}"}
_PBDB_TAXA = (
    "acceptedname|identifiedname|tna|idn|matchedname|taxonname|genus|genusname|"
    "occurrencegenusname|occurrencesgenusname"
)
_PANGAEA_DEPTH = "{depthsedm}|{depthm}|{depthcompmcd}|{depthtopm}"
_PANGAEA_AGE = "{agekabp}|{agema}|{calagekabp}|{agemodelka}"

PROFILES = (
    Profile(
        name="a Paleobiology Database download",
        signature=f"collectionno|cid {_PBDB_TAXA}",
        sites="{collectionno}|{cid}",
        taxa=_PBDB_TAXA,
        roles=_PBDB_AGES | _PBDB_PLACE,
        age_unit="Ma",
    ),
    Profile(
        name="a NOW database export",
        signature="lidnum genus",
        sites="{name}|{lidnum}",
        identity="{lidnum}",
        taxa="genus",
        roles=_LAT_LONG,
        age_unit="Ma",
    ),
    Profile(
        name="a GBIF download",
        signature="gbifid species|scientificname",
        sites=_DARWIN_SITES,
        taxa="species|scientificname",
        counts=_DARWIN_COUNTS,
    ),
    Profile(
        name="Darwin Core occurrences",
        signature="occurrenceid|basisofrecord|occurrencestatus|eventid scientificname",
        sites=_DARWIN_SITES,
        taxa="scientificname",
        counts=_DARWIN_COUNTS,
        advice="They may be in the archive's table of events: join the two by eventID.",
    ),
    Profile(
        name="a Neotoma list of samples",
        signature="variablename value|count sampleid|depth",
        sites="{sampleid}|{depth}|{sitename} {depth}",
        identity="{sampleid}|{sitename} {depth}",
        taxa="variablename",
        counts="value|count",
        roles={
            Role.SECTION: "{sitename}",
            Role.DEPTH: "{depth}",
            Role.AGE: "{age}",
            Role.MAX_AGE: "{ageolder}",
            Role.MIN_AGE: "{ageyounger}",
            **_LAT_LONG,
        },
        age_unit="BP",
        not_taxa={"ecologicalgroup": _LABORATORY, "taxongroup": _LABORATORY},
    ),
    Profile(
        name="a DSDP list of fossils",
        signature="sampledepthm fossil",
        sites="{sampledepthm}|{site}{hole} {sampledepthm}|{site} {sampledepthm}",
        identity="{site}{hole} {sampledepthm}|{site} {sampledepthm}",
        taxa="fossil",
        counts="fossilabundance",
        roles={Role.SECTION: "{site}{hole}|{site}", Role.DEPTH: "{sampledepthm}"},
    ),
    Profile(
        name="a PyRate table",
        signature="species|taxon|taxonname status mint|minage|minma maxt|maxage|maxma",
        sites="{site}|{locality}|{collectionno}|{collection}",
        taxa="species|taxon|taxonname",
        roles={Role.MAX_AGE: "{maxt}|{maxage}|{maxma}", Role.MIN_AGE: "{mint}|{minage}|{minma}"},
        age_unit="Ma",
        advice="Ages alone do not say which taxa were found together: add a column headed Site.",
    ),
    Profile(
        name="an IODP range chart",
        signature="topdepth* topcm*|hole sample|labelid|core",
        sites="{sample}|{labelid}|{site}{hole} {topdepth*}|{hole} {topdepth*}",
        roles={Role.SECTION: "{site}{hole}|{hole}", Role.DEPTH: "{topdepth*}"},
        section_in_name=r"^\d+[A-Z]?-([A-Z]\d{4}[A-Z])-",
        described_by=_DRILL_HEADINGS,
        described_with=_DRILL_WORDS,
    ),
    Profile(
        name="an ODP range chart",
        signature="site h cor sc depthmbsf",
        sites="{site}{h}-{cor}{t}-{sc}, {topcm}|{site}{h} {depthmbsf}",
        roles={Role.SECTION: "{site}{h}", Role.DEPTH: "{depthmbsf}"},
        described_by=_DRILL_HEADINGS,
        described_with=_DRILL_WORDS,
    ),
    Profile(
        name="a Neotoma table of samples",
        signature="name group element units",
        taxon_details="name|group|element|units|context|taphonomy",
        roles={Role.DEPTH: "{depth}"},
        not_taxa={"units": "", "group": _LABORATORY},
    ),
)
#: These are also known by what stands above their headings.
PANGAEA = Profile(
    name="a PANGAEA data set",
    signature="depthsedm|event depthsedm|latitude depthsedm|elevationm|depthm",
    sites="{event}|{samplelabel}|{depthsedm}|{depthm}|{event} {depthsedm}|{event} {depthm}",
    roles={Role.SECTION: "{event}", Role.DEPTH: _PANGAEA_DEPTH, Role.AGE: _PANGAEA_AGE},
    described_by="event|campaign|datetime|samplelabel|sampleid|reference",
    described_with="depth|age|zone|comment|abund|abundance|preserv|preservation",
)
TILIA = Profile(
    name="a Tilia spreadsheet",
    signature="code name element units",
    taxon_details="name|code|element|units|context|taphonomy|group",
    roles={Role.AGE: "{chron1}", Role.MAX_AGE: "{chron1old}", Role.MIN_AGE: "{chron1young}"},
    not_taxa={"code": "#.*", "group": _LABORATORY},
)
PC_ORD = Profile(name="a PC-ORD matrix", signature="")


def recognised(headings: Sequence[str]) -> Profile | None:
    keys = dict.fromkeys(map(heading_key, headings))
    for profile in (TILIA, *PROFILES, PANGAEA):
        needs = (need.split("|") for need in profile.signature.split())
        if all(any(matching(keys, wanted) for wanted in need) for need in needs):
            return profile
    return None


def matching(keys: Collection[str], wanted: str) -> str | None:
    if wanted.endswith("*"):
        return min((key for key in keys if key.startswith(wanted[:-1])), key=len, default=None)
    return wanted if wanted in keys else None
