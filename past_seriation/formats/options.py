"""All that decides how a file becomes a sheet. The preview, flags and the guess each give one."""

from dataclasses import dataclass
from numbers import Integral
from typing import Any

from past_seriation.errors import InputError

LAYOUTS = ("matrix", "list", "events", "event-table")
DECIMALS = ("point", "comma")
TAXON_RANKS = ("as-named", "genus", "species")
#: The separators that text may have, by name. Spaces may come in runs.
DELIMITERS = {"tab": "\t", "semicolon": ";", "comma": ",", "bar": "|", "space": " "}
#: The edits that can follow a reading: each flag with the form of its value, and what it does.
EDITS = {
    "add-rows": ("FILE", "add its rows, with columns matched by name, as a further FILE does"),
    "join": ("FILE", "add its columns, with rows matched by name"),
    "lacking": ("absent|missing", "what a taxon is where a file lacks it; default absent"),
    "file-as": ("section|group", "give the rows of each file its name as their Section or Group"),
    "match": ("THEIRS=OURS", "take a name in the added file for one of the sheet's"),
    "overwrite": ("", "let the added file replace the cells that differ"),
    "synonyms": ("FILE", "two columns: a name, and the name that it joins"),
    "merge-taxa": ("A,B", "merge these taxa under the first name"),
    "merge-sites": ("A,B", "merge these sites under the first name"),
    "merge-alike": ("", "merge the names that differ only in case, spacing or a qualifier"),
    "genera": ("", "reduce the taxa to genera"),
    "replace": ("OLD=NEW", "replace this text in names and cells"),
    "where": ("CONDITION", "keep the rows that meet it, such as Sex=F,M or specimens>=20"),
    "leave-out": ("A,B", "leave out these sites"),
    "leave-out-taxa": ("A,B", "leave out these taxa"),
    "heights-from": ("COLUMN", "sum these thicknesses of beds, listed from the base up"),
    "depths-from": ("COLUMN", "the same for beds listed from the top down"),
}
#: These say how the file before them is added.
OF_JOINS = ("lacking", "file-as", "match", "overwrite")


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """How to read a file. `None` asks for a guess. Rows and columns count from 1."""

    #: Workbooks: the name of the worksheet.
    sheet: str | None = None
    #: Text: any codec that Python knows, and a key of DELIMITERS.
    encoding: str | None = None
    delimiter: str | None = None
    #: `point` or `comma`: the decimal mark, where a column leaves 1,250 open.
    decimal: str | None = None
    #: The row of the headings, or 0 if there is none.
    header_row: int | None = None
    #: A `matrix` of sites and taxa, or a `list` with one occurrence per line. For measured
    #: sections also a list of `events`, or an `event-table` of sections × events.
    layout: str | None = None

    #: Matrices: the number or heading of the column of row names, or 0 if there is none.
    name_column: int | str | None = None
    #: Whether the taxa are in the file's rows.
    transpose: bool | None = None
    #: Columns that are not taxa, and columns that are, whatever the guess.
    ignore_columns: tuple[str, ...] = ()
    keep_columns: tuple[str, ...] = ()
    #: (heading, role) pairs for any other columns, in a list too. A mapping will do.
    roles: tuple[tuple[str, str], ...] = ()

    #: Lists: headings. An empty `count_column` means that each line is one find.
    site_column: str | None = None
    taxon_column: str | None = None
    count_column: str | None = None
    #: One of TAXON_RANKS.
    taxon_rank: str | None = None

    #: The column that gives each site its group, in a list or a matrix.
    group_column: str | None = None
    #: (code, meaning) pairs that overrule what the codes in taxon cells are taken for. A mapping
    #: will do. See `data.legend`.
    codes: tuple[tuple[str, str], ...] = ()
    #: (flag, value) pairs of EDITS, in order. `building.built_sheet` carries them out.
    edits: tuple[tuple[str, str], ...] = ()

    def __post_init__(self) -> None:
        choices = {"delimiter": tuple(DELIMITERS), "layout": LAYOUTS, "taxon_rank": TAXON_RANKS}
        choices["decimal"] = DECIMALS
        for name, allowed in choices.items():
            value = getattr(self, name)
            if value is not None and value not in allowed:
                raise InputError(
                    f"The option {name} is {value!r}; it must be one of {', '.join(allowed)}."
                )
        for name in ("header_row", "name_column"):
            value = getattr(self, name)
            if value is None or (name == "name_column" and isinstance(value, str)):
                continue
            if not isinstance(value, Integral) or int(value) < 0:
                raise InputError(
                    f"The option {name} is {value!r}; it must be a whole number, 0 or more."
                )
            object.__setattr__(self, name, int(value))
        if self.transpose not in (None, True, False):
            raise InputError(
                f"The option transpose is {self.transpose!r}; it must be True or False."
            )
        for name in (
            "sheet",
            "encoding",
            "site_column",
            "taxon_column",
            "count_column",
            "group_column",
        ):
            if not isinstance(value := getattr(self, name), str | None):
                raise InputError(f"The option {name} is {value!r}; it must be a name.")
        for name in ("ignore_columns", "keep_columns"):
            value = getattr(self, name)
            object.__setattr__(self, name, (value,) if isinstance(value, str) else tuple(value))
        # The command line loads this module before it knows that it needs numpy.
        from past_seriation.data.sheet.legend import checked_meaning

        try:
            pairs = dict(self.codes or ()).items()
        except (TypeError, ValueError):
            raise InputError(
                f"The option codes is {self.codes!r}; it must give each code a meaning, as in "
                "{'cf.': 'present'}."
            ) from None
        codes = {str(code).strip(): checked_meaning(str(code), meaning) for code, meaning in pairs}
        if "" in codes:
            raise InputError("A blank cell is always an absence, and cannot be given a meaning.")
        object.__setattr__(self, "codes", tuple(codes.items()))
        object.__setattr__(self, "roles", _checked_roles(self.roles))
        object.__setattr__(self, "edits", tuple(map(tuple, self.edits)))
        for flag, value in self.edits:
            if "|" in (form := EDITS[flag][0]) and value not in form.split("|"):
                raise InputError(f"{flag} is {value!r}; it must be {form.replace('|', ' or ')}.")


def _checked_roles(given: Any) -> tuple[tuple[str, str], ...]:
    from past_seriation.data.sheet.sheet import Role

    known = {role.lower(): str(role) for role in Role}
    try:
        pairs = dict(given or ()).items()
        return tuple(
            (str(name), known[str(role).strip().lower().replace("_", " ")]) for name, role in pairs
        )
    except (KeyError, TypeError, ValueError):
        raise InputError(
            f"The option roles is {given!r}; it must give each column one of these roles: "
            f"{', '.join(Role)}."
        ) from None
