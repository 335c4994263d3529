"""Made-up sections through one history of originations and extinctions."""

from typing import NamedTuple

import numpy as np

from past_seriation.data.sheet.sheet import Column, Role, Row, Sheet

_ASHES = (0.35, 0.7)


class SimulatedSections(NamedTuple):
    sheet: Sheet
    #: The true time of each event, by its name in the results, from 0 to 1.
    event_time: dict[str, float]
    #: The true time of each row.
    sample_time: list[float]


def simulate_sections(
    sections: int = 8, taxa: int = 30, samples: int = 24, chance: float = 0.6, seed: int = 1
) -> SimulatedSections:
    """Each section spans part of the time, at its own changing rate, and may hold two ash beds.

    A taxon lives in four sections of five, and a sample within its range finds it with a
    probability that averages `chance`.
    """
    rng = np.random.default_rng(seed)
    middle, half = rng.uniform(0.05, 0.95, taxa), rng.uniform(0.05, 0.25, taxa)
    base, top = middle - half, middle + half
    findable = np.clip(chance + rng.uniform(-1, 1, taxa) * min(chance, 1 - chance) / 2, 0, 1)
    names = [f"Taxon {number:0{len(str(taxa))}d}" for number in range(1, taxa + 1)]
    ashes = {f"Ash {number}": time for number, time in enumerate(_ASHES, 1)}
    places, times, finds = [], list[float](), []
    for section in range(sections):
        start, end = np.clip(rng.uniform([-0.35, 0.55], [0.25, 1.35]), -0.1, 1.1)
        beds = [time for time in _ASHES if start < time < end and rng.random() < 0.5]
        time = np.sort(np.r_[rng.uniform(start, end, samples), beds])
        rate = rng.uniform(60, 200) * np.exp(np.cumsum(rng.normal(0, 0.15, len(time))))
        height = np.cumsum(0.1 + np.diff(time, prepend=start) * rate).round(1)
        alive = (base <= time[:, None]) & (time[:, None] <= top) & (rng.random(taxa) < 0.8)
        finds.append((alive & (rng.random(alive.shape) < findable))[::-1])
        places += [(f"Section {section + 1}", f"{level:g}") for level in height[::-1]]
        times += time[::-1].tolist()
    found = np.concatenate(finds).T.astype(np.uint8)
    columns = (
        Column.from_cells("Section", (section for section, _ in places), Role.SECTION),
        Column.from_cells("Height", (height for _, height in places), Role.HEIGHT),
        *(
            Column.from_cells(name, ("marker" if t == time else "" for t in times), Role.EVENT)
            for name, time in ashes.items()
            if time in times
        ),
        *(Column(name, ("0", "1"), own.copy()) for name, own in zip(names, found, strict=True)),
    )
    rows = tuple(Row(f"S{section.split()[1]} {height}") for section, height in places)
    ends = {"FAD": base.tolist(), "LAD": top.tolist()}
    truth = {f"{name} {end}": own[at] for end, own in ends.items() for at, name in enumerate(names)}
    return SimulatedSections(Sheet(rows, columns), truth | ashes, times)
