"""Documents of earlier format versions, rewritten in the present one.

Version 3 only added roles and parts, so a document of version 2 is read as it stands.
"""

from typing import Any

_ITEMS = ("precedes", "groups", "colours", "symbols")


def migrated(document: dict[str, Any]) -> dict[str, Any]:
    if document["version"] == 1:
        runs = [
            run | {"ordering": _from_version_1(run["seriation"], document["sheets"][run["sheet"]])}
            for run in document["runs"]
        ]
        document = document | {"runs": runs}
    return document


def _from_version_1(run: dict[str, Any], sheet: dict[str, Any]) -> dict[str, Any]:
    """Version 1 held sites and ranges in fixed fields, which are now items and parts."""
    data, draws, record = run["data"], run["draws"], run["record"]
    ranges = {
        "part": "ranges",
        "origination": draws["origination"],
        "extinction": draws["extinction"],
        "values": draws["taxon_values"],
        "positions": draws["taxon_positions"],
    }
    curves = [{"part": "curves", "incidence": draws["incidence"]}] if draws["incidence"] else []
    parts = {"finds": data, "chains": record, "classic fit": run["classic"]}
    return run | {
        "items": {"names": data["sites"]} | {name: data[name] for name in _ITEMS},
        "import_notes": sheet["warnings"],
        "draws": draws | {"parts": [ranges, *curves]},
        "parts": [part | {"part": key} for key, part in parts.items() if part is not None],
        **({name: record[name] for name in ("stopped", "continued")} if record else {}),
    }
