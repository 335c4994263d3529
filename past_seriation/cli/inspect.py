"""`past-seriation inspect`"""

import json
from argparse import Namespace
from contextlib import suppress
from typing import Any

import numpy as np

from past_seriation.cli import inputs, terminal
from past_seriation.concerns import Verdict
from past_seriation.data.finds.checks import concerns, obstacle
from past_seriation.data.finds.prepare import occurrences_of
from past_seriation.data.names import counted, listed
from past_seriation.data.occurrences import MISSING
from past_seriation.data.sheet.legend import meanings, tally
from past_seriation.data.sheet.sheet import Role, Sheet
from past_seriation.data.sheet.values import cell_fault, without_unusable_cells
from past_seriation.errors import InputError
from past_seriation.settings import Settings


def main(arguments: Namespace) -> int:
    sheet, settings, _ = inputs.load(arguments)
    warn = terminal.Warner()
    warn(sheet.warnings)
    if fault := cell_fault(sheet):
        # The rest of the reading helps to find the right flags, but must not hide the fault.
        with suppress(InputError):
            reading = _reading(without_unusable_cells(sheet), settings)
            _print(reading | {"warnings": [*sheet.warnings, fault]}, arguments.json)
        raise InputError(fault)
    reading = _reading(sheet, settings)
    warn(reading["warnings"])
    _print(reading, arguments.json)
    return 0


def _print(reading: dict[str, Any], as_json: bool) -> None:
    print(json.dumps(reading, indent=2) if as_json else _described(reading))


def _reading(sheet: Sheet, settings: Settings) -> dict[str, Any]:
    data = occurrences_of(sheet, settings)
    doubts = [one.text for one in concerns(data, settings) if one.verdict is not Verdict.GOOD]
    return {
        "sites": data.sites,
        "taxa": data.taxa,
        "presences": len(data.counts),
        "missing": int(np.count_nonzero(data.found == MISSING)),
        "constrained_sites": int(data.constrained.sum()),
        "dated_sites": int(np.count_nonzero(~np.isnan(data.best_age))),
        "groups": sorted(set(data.groups) - {""}),
        "other_columns": {c.name: str(c.role) for c in sheet.columns if c.role is not Role.TAXON},
        "codes": meanings(sheet, tally(sheet, only_codes=True)),
        "graded": data.graded,
        "dropped_sites": data.dropped_sites,
        "dropped_taxa": data.dropped_taxa,
        "warnings": [
            *dict.fromkeys((*data.warnings, *doubts)),
            *filter(None, [obstacle(data, settings)]),
        ],
    }


def _described(reading: dict[str, Any]) -> str:
    sites, taxa = reading["sites"], reading["taxa"]
    size = (
        f"{counted(len(sites), 'site')} × {counted(len(taxa), 'taxon', 'taxa')}, "
        f"{counted(reading['presences'], 'presence')}, "
        f"{counted(reading['missing'], 'missing cell')}"
    )
    roles: dict[str, list[str]] = {}
    for name, role in reading["other_columns"].items():
        roles.setdefault("Not used" if role == Role.TEXT else f"Read as {role}", []).append(name)
    details = {
        "Sites": listed(sites),
        "Taxa": listed(taxa),
        **{role: listed(names, 40) for role, names in roles.items()},
        "Codes": ", ".join(f"{code}={meaning}" for code, meaning in reading["codes"].items()),
        "Groups": listed(reading["groups"]),
        "Sites under order constraints": reading["constrained_sites"],
        "Dated sites": reading["dated_sites"],
        "Taxa dropped by the filter": listed(reading["dropped_taxa"]),
        "Sites dropped by the filter": listed(reading["dropped_sites"]),
    }
    return "\n".join([size, *(f"{label}: {value}" for label, value in details.items() if value)])
