from itertools import combinations, pairwise

import numpy as np
import pytest

from past_seriation import analysis
from past_seriation.data.sections.sections import Sections
from past_seriation.data.sections.simulate import simulate_sections
from past_seriation.formats.reading import read_sheet
from past_seriation.models.ua.associations import range_through
from past_seriation.models.ua.fit import Associations
from past_seriation.settings import Settings
from tests.sections import ranges_sheet

UA = Settings(model="ua")


def sets(run):
    taxa = np.array(run.part(Sections).taxa)
    return [set(taxa[row]) for row in run.part(Associations).members]


@pytest.mark.parametrize("name", ["CONOP9.CFG", "riley_62_for_R.csv"])
def test_the_first_three_steps_on_riley(shared_data, name):
    run = analysis.run(read_sheet(shared_data / "sections/riley" / name), UA)
    assert list(run.method.facts(run).values())[:5] == [39, 336, 348, 1148, 46]


@pytest.mark.parametrize("seed", range(8))
def test_what_must_hold_of_any_associations(seed):
    run = analysis.run(simulate_sections(6, 25, 12, chance=0.4, seed=seed).sheet, UA)
    data, fit = run.part(Sections), run.part(Associations)
    starts = np.diff(fit.members.astype(int), axis=0, prepend=0) == 1
    assert (starts.sum(axis=0)[data.finds[:, 1]] == 1).all()
    assert not any(a <= b or b <= a for a, b in combinations(sets(run), 2))
    for present, (lowest, highest) in zip(range_through(data), fit.spans, strict=True):
        fitting = np.flatnonzero((fit.members >= present).all(axis=1)).tolist()
        assert fitting == list(range(lowest, highest + 1)) if present.any() else lowest == -1
    zones = np.where(fit.spans >= 0, fit.zone[fit.spans], -1)
    alone = np.where(zones[:, 0] == zones[:, 1], zones[:, 0], -1)
    shown = {
        pair
        for section in range(len(data.names))
        for pair in combinations(alone[data.sample_section == section].tolist(), 2)
    }
    assert set(pairwise(range(fit.zone.max() + 1))) <= shown


@pytest.mark.parametrize("seed", range(4))
def test_consistent_sections_give_back_their_true_associations(seed):
    ends = np.sort(np.random.default_rng(seed).integers(0, 20, (15, 2)), axis=1)
    ranges = {f"T{at}": (base, top) for at, (base, top) in enumerate(ends.tolist())}
    alive = [{t for t, (base, top) in ranges.items() if base <= time <= top} for time in range(20)]
    true = [
        now
        for at, now in enumerate(alive)
        if now not in alive[:at] and not any(now < o for o in alive)
    ]

    def part(start, end):
        clipped = {t: (max(base, start), min(top, end)) for t, (base, top) in ranges.items()}
        return {t: (base, top) for t, (base, top) in clipped.items() if base <= top}

    run = analysis.run(ranges_sheet(Low=part(0, 14), High=part(5, 19)), UA)
    assert sets(run) == true
    assert not run.part(Associations).contradictions


def test_contradictions_name_their_taxa_and_sections():
    def above(lower, upper):
        return {lower: (1, 1), upper: (2, 2)}

    sheet = ranges_sheet(
        A=above("Bos", "Sus"), B=above("Sus", "Ovis"), C=above("Ovis", "Bos"),
        D=above("Bos", "Ursus"), E=above("Ursus", "Bos"),
    )  # fmt: skip
    named = dict(analysis.run(sheet, UA).part(Associations).contradictions)
    assert "“Ursus” lies below “Bos” in “E”" in named["Reversed pair of taxa"]
    assert all(f"in “{section}”" in named["Cycle of taxa"] for section in "ABC")
    assert "weakest link" in named["Cycle of cliques"]


def test_associations_that_no_section_shows_in_order_are_merged():
    sections = {
        "A": {"a": (1, 1), "b": (1, 1), "c": (2, 2)},
        "B": {"b": (1, 1), "d": (2, 2)},
        "C": {"b": (1, 1), "c": (1, 1)},
    }
    run = analysis.run(ranges_sheet(**sections), UA)
    fit = run.part(Associations)
    assert sets(run) == [{"a", "b"}, {"b", "c"}, {"d"}]
    assert fit.dissimilarity[1:].tolist() == [1, 2]
    assert fit.reproducibility.tolist() == [[2, 2, 0], [1, 1, 2], [0, 2, 0]]
    assert fit.zone.max() == 1
    shown = ranges_sheet(**sections, D={"c": (1, 1), "d": (2, 2)})
    assert analysis.run(shown, UA).part(Associations).zone.tolist() == [0, 1, 2]
