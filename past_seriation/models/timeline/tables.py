"""The tables that only the timeline model has."""

import numpy as np

from past_seriation.data.dates.site_dates import date_of
from past_seriation.models.timeline.parts import Provinces
from past_seriation.models.timeline.reading import dated_sites, province_names
from past_seriation.models.timeline.summaries import province_chances
from past_seriation.posterior.ages.estimates import SHARES, ages
from past_seriation.posterior.order.ranks import site_order
from past_seriation.posterior.ordering import Ordering
from past_seriation.report.site_tables import site_names
from past_seriation.report.table import Field, Table
from past_seriation.report.tables import TableEntry
from past_seriation.sampling.parts import DrawnAges


def dated_in_order(run: Ordering) -> np.ndarray:
    order = site_order(run)
    return order[dated_sites(run.data, run.settings)[order]]


def dates_table(run: Ordering) -> Table:
    data, drawn, sites, dated = run.data, run.get(DrawnAges), dated_in_order(run), ages(run)
    assert dated is not None
    dates = filter(None, (date_of(data, site) for site in sites))
    alone = np.array([date.quantiles(SHARES) for date in dates]).T
    modelled = np.stack(dated.sites[:3])[:, sites]
    decimals = max(0, 3 - int(np.floor(np.log10(np.ptp(alone)))))
    fields = [site_names(run).reordered(sites)]
    if dates_14c := data.radiocarbon:
        fields.append(Field("c14_age", "14C age", dates_14c.age[sites]))
        fields.append(Field("c14_error", "14C error", dates_14c.error[sites]))
        fields.append(Field("curve", "Curve", [dates_14c.curves[site] for site in sites]))
    for key, values, source in (
        ("date", alone, "the site's own date, calibrated if it is a radiocarbon date"),
        ("modelled", modelled, "its age by its date, its finds and the other dates together"),
    ):
        for end, row, what in zip(
            ("", "_low", "_high"),
            values,
            ("median", "low end of the 90% interval", "high end of the 90% interval"),
            strict=True,
        ):
            heading = (key + end).replace("_", " ").capitalize()
            fields.append(Field(key + end, heading, row, decimals, f"The {what} of {source}."))
    meaning = "The probability that the date has nothing to do with the site's finds."
    chance = drawn.outlier.mean(axis=(0, 1))[sites] if drawn else np.full(len(sites), np.nan)
    fields.append(Field("outlier_probability", "P(outlier)", chance, 3, meaning))
    if dates_14c and any(len(dates_14c.measurements(site)) > 1 for site in sites):
        counts = [len(dates_14c.measurements(site)) for site in sites]
        meaning = "The site's date combines them all. The 14C age is that of the first."
        fields.append(Field("c14_dates", "14C dates", counts, meaning=meaning))
    note = (
        "Each date by itself, and as the model sharpens it. A date is an outlier at 0.05 a priori."
    )
    return Table("dates", "Dates", tuple(fields), note)


def provinces_table(run: Ordering) -> Table:
    names, chances = province_names(run.data, run.settings), province_chances(run)
    order = site_order(run)
    fields = (
        site_names(run),
        Field("rank", "Rank", np.argsort(order) + 1),
        Field("province", "Province", [names[k] for k in chances.argmax(axis=1)]),
        Field("probability", "Probability", chances.max(axis=1), 3, "That it is in that province."),
    )
    note = (
        "Each site's likeliest province. One that holds a single stretch of ranks may be a period."
    )
    return Table("provinces", "Provinces", fields, note).reordered(order)


def _takes_dates(run: Ordering) -> bool:
    return bool(dated_sites(run.data, run.settings).any())


TABLES = (
    TableEntry("dates", "Dates", dates_table, (), _takes_dates, dock="ages"),
    TableEntry("provinces", "Provinces", provinces_table, (Provinces,)),
)
