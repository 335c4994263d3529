"""A run for other programs: an OxCal model of its phases, and its sites as GeoJSON."""

import json
import re
from collections.abc import Callable, Iterator

import numpy as np

from past_seriation.data.dates.radiocarbon import Measurement
from past_seriation.data.dates.units import converted
from past_seriation.data.dates.years import CAL_BP, is_in_years, unit_of
from past_seriation.data.names import distinct
from past_seriation.data.occurrences import Occurrences
from past_seriation.errors import InputError
from past_seriation.posterior.chronology.phases import phases
from past_seriation.posterior.order.ranks import site_order
from past_seriation.posterior.ordering import Ordering
from past_seriation.report.site_tables import sites_table
from past_seriation.sampling.parts import FindsOrder

#: OxCal has no escapes in a name, and some signs end a command even inside one.
_UNSAFE = re.compile(r"[^\w .,:/+-]")
_SURE = 0.8


def check_oxcal(data: object) -> None:
    if not (
        isinstance(data, Occurrences) and is_in_years(data) and np.isfinite(data.best_age).any()
    ):
        raise InputError(
            "An OxCal model needs sites with radiocarbon dates, or with ages in years."
        )


def check_geojson(data: object) -> None:
    if not (isinstance(data, Occurrences) and data.coordinates is not None and data.in_degrees):
        raise InputError("GeoJSON needs the columns Latitude and Longitude, in degrees.")


def oxcal_model(ordering: Ordering) -> str:
    """Contiguous phases in a sequence, each with the dates of its sites."""
    check_oxcal(ordering.get(Occurrences))
    data, found, order, writer = ordering.data, phases(ordering), site_order(ordering), _Commands()
    lines = [f"// Written by past-seriation {ordering.version}. It has not been tried in OxCal."]
    if ordering.has(FindsOrder):
        lines.append("// These dates helped to make the phases, so the model uses them twice.")
    lines += ["Plot()", "{", f" Sequence({writer.name('Seriation')})", " {"]
    for number, name in enumerate(found.names):
        before = f"{found.names[number - 1]} / {name}" if number else f"Start of {name}"
        lines += [f"  Boundary({writer.name(before)});", f"  Phase({writer.name(name)})", "  {"]
        for site in order[found.edges[number] : found.edges[number + 1]].tolist():
            if np.isfinite(data.best_age[site]):
                if (chance := found.probability[site, number]) < _SURE:
                    lines.append(
                        f"   // The next site is in this phase with probability {chance:.2f}."
                    )
                lines += [f"   {line}" for line in writer.dates(data, site)]
        lines.append("  };")
    lines += [f"  Boundary({writer.name(f'End of {found.names[-1]}')});", " };", "};"]
    return "\n".join(lines) + "\n"


class _Commands:
    """OxCal wants distinct names, and keeps a curve in force until another is named."""

    def __init__(self) -> None:
        self._names: list[str] = []
        self._curve: tuple[object, ...] = ()

    def name(self, text: str) -> str:
        wanted = re.sub("/+", "/", _UNSAFE.sub("_", text))
        if wanted in self._names:
            wanted = distinct([*self._names, wanted], "Date")[-1].replace("(", "").replace(")", "")
        self._names.append(wanted)
        return f'"{wanted}"'

    def dates(self, data: Occurrences, site: int) -> Iterator[str]:
        measured = data.radiocarbon.measurements(site) if data.radiocarbon else []
        for date in measured:
            yield from self._curve_of(date)
            name = self.name(f"{data.sites[site]} {date.lab_code}".strip())
            yield f"R_Date({name}, {date.age:g}, {date.error:g});"
        if measured:
            return
        ages = np.array([data.age[site], data.max_age[site], data.min_age[site]])
        age, *ends = converted(ages, unit_of(data), CAL_BP)
        if np.isnan(age):
            form = f"U(calBP({max(ends):g}), calBP({min(ends):g}))"
        else:
            error = np.ptp(
                converted(np.array([0, data.best_age_error[site]]), unit_of(data), CAL_BP)
            )
            form = f"N(calBP({age:g}), {max(error, 0.5):g})"
        yield f"Date({self.name(data.sites[site])}, {form});"

    def _curve_of(self, date: Measurement) -> Iterator[str]:
        if date[2:5] != self._curve:
            self._curve = date[2:5]
            is_known = date.curve in self._names
            self._names.append(date.curve)
            file = f', "{date.curve.lower()}.14c"'
            yield f'Curve("={date.curve}");' if is_known else f'Curve("{date.curve}"{file});'
            if date.delta_r or date.delta_r_error:
                yield f"Delta_R({self.name('DR')}, {date.delta_r:g}, {date.delta_r_error:g});"


def geojson(ordering: Ordering) -> str:
    """A point for each site that has a place, with its line of the table of sites."""
    check_geojson(ordering.get(Occurrences))
    table, places = sites_table(ordering), ordering.data.coordinates
    assert places is not None
    keys, names = [field.key for field in table.fields], phases(ordering).names
    features = []
    for (east, north), row in zip(places[site_order(ordering)].tolist(), table.rows(), strict=True):
        if not np.isnan(east + north):
            own = dict(zip(keys, row, strict=True))
            point = {"type": "Point", "coordinates": [east - 360 * (east > 180), north]}
            own["phase_name"] = names[int(own["phase"] or 1) - 1]
            features.append({"type": "Feature", "geometry": point, "properties": own})
    return json.dumps({"type": "FeatureCollection", "features": features}, ensure_ascii=False)


#: By the name that `--export` takes: its file, what writes it, and what refuses a table early.
EXPORTS: dict[str, tuple[str, Callable[[Ordering], str], Callable[[object], None]]] = {
    "oxcal": ("model.oxcal", oxcal_model, check_oxcal),
    "geojson": ("sites.geojson", geojson, check_geojson),
}
