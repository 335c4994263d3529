from dataclasses import replace

import numpy as np
import pytest

from past_seriation.data.finds.simulate import simulate
from past_seriation.data.sheet.sheet import Row
from past_seriation.figures import catalogue
from past_seriation.figures.definitions.common import named_axis
from past_seriation.figures.drawing.colours import PICKED, Colours
from past_seriation.figures.drawing.frame import Picked
from past_seriation.figures.drawing.layout import POINTS_PER_MM
from past_seriation.figures.drawing.look import Look
from past_seriation.figures.drawing.page import on_paper, on_screen
from past_seriation.figures.drawing.shapes import Box, Raster, Symbols, Text
from past_seriation.figures.drawing.typeface import Typeface
from past_seriation.figures.figure import (
    FIRST_COLOUR,
    SHADES,
    Cells,
    ColourScale,
    Mark,
    Names,
    Plot,
)
from past_seriation.figures.settings import GraphSettings
from tests.figures.runs import (
    figure_of,
    one_of_each,
    overprinted,
    run_of,
    seriated,
    shapes_of,
    sheet_of,
    words_of,
)


def screen_page(figure, size, view=None, picked=None):
    look = Look(
        settings=GraphSettings(),
        typeface=Typeface("DejaVu Sans"),
        colours=Colours("blue"),
        size=12,
        name_size=11,
        pixel=1,
    )
    views = [view] * len(figure.plots) if view else ()
    return on_screen(figure, look, size, views, picked or Picked())


def assert_tidy(page):
    texts = shapes_of(page, Text)
    assert overprinted(words_of(page), [text.box for text in texts]) == [], page.title
    whole = Box(0, 0, page.width, page.height)
    for box in (*(text.box for text in texts), *(frame.box for frame in page.frames)):
        assert whole.holds(*box[:2]) and whole.holds(*box[2:]), page.title


def assert_labelled(page, figure):
    prose = " ".join(words_of(page)).replace("- ", "-")
    labels = [figure.title, figure.plots[-1].x.label, *(plot.y.label for plot in figure.plots)]
    for label in labels + ([figure.scale.label] if figure.scale else []):
        assert label in prose, figure.title
    if any(a.is_time and a.is_directed for plot in figure.plots for a in (plot.x, plot.y)):
        assert "older" in prose or "younger" in prose, figure.title


def axis_names(figure):
    return {
        n for axis in (figure.plots[0].x, figure.plots[0].y) if axis.names for n in axis.names.names
    }


def test_a_page_has_every_name_and_label_and_nothing_overprinted():
    for figure in one_of_each().values():
        page = on_paper(figure, GraphSettings())
        assert_tidy(page)
        assert_labelled(page, figure)
        assert axis_names(figure) <= set(words_of(page))
        assert {mark.label for mark in figure.legend} <= set(words_of(page))
        assert min(text.size for text in shapes_of(page, Text)) >= 6


@pytest.mark.parametrize("size", [(542, 290), (612, 490), (1400, 900)])
def test_a_panel_is_labelled_and_tidy_at_any_zoom(size):
    picked = Picked("Site 21", "R&D!")
    for figure in one_of_each().values():
        for view in (None, Box(0.31, 0.28, 0.52, 0.47)):
            page = screen_page(figure, size, view, picked)
            assert_tidy(page)
            assert_labelled(page, figure)


@pytest.mark.parametrize(
    "settings",
    [
        GraphSettings(width=85, height=70),
        GraphSettings(width=50, height=40, font_size=24),
        GraphSettings(width=174, font="DejaVu Serif", font_size=11),
        GraphSettings(height=100, title_text="A long title " * 15, y_text="Long " * 40),
    ],
)
def test_a_page_of_fixed_size_has_that_size_and_stays_tidy(settings):
    for figure in one_of_each().values():
        page = on_paper(figure, settings)
        for one in page.all:
            assert_tidy(one)
        for wanted, made in ((settings.width, page.width), (settings.height, page.height)):
            assert wanted is None or made == pytest.approx(wanted * POINTS_PER_MM)


def test_labels_can_be_turned_off_or_reworded():
    figure = figure_of(run_of("ranges"), "reordered_data")
    switches = ("title", "notes", "legend", "axis_labels", "site_names", "taxon_names")
    bare = GraphSettings(**dict.fromkeys(switches, False))
    assert words_of(on_paper(figure, bare)) == []
    only_sites = words_of(on_paper(figure, replace(bare, site_names=True)))
    assert set(only_sites) == set(run_of("ranges").data.sites)
    own = words_of(
        on_paper(figure, GraphSettings(title_text="Finds", x_text="Type", y_text="Grave"))
    )
    assert {"Finds", "Type", "Grave"} <= set(own) and "Taxon" not in own


def test_zoom_makes_room_for_names_and_the_picked_name_always_shows():
    figure, size = figure_of(run_of("ranges"), "ranks"), (542, 290)
    names = list(figure.plots[0].y.names.names)
    hidden = next(name for name in names[20:25] if name not in words_of(screen_page(figure, size)))
    assert set(names[20:25]) <= set(words_of(screen_page(figure, size, Box(0, 0.45, 1, 0.7))))
    texts = shapes_of(screen_page(figure, size, picked=Picked(site=hidden)), Text)
    assert [text.text for text in texts if text.colour == PICKED] == [hidden]


def test_a_picked_sites_finds_are_ringed_even_where_the_others_have_no_room():
    run = seriated(simulate(sites=30, taxa=200), "ca")
    page = screen_page(figure_of(run, "ranges"), (542, 290), picked=Picked(run.data.sites[3]))
    dots, rings = shapes_of(page, Symbols)[-2:]
    assert len(dots.centres) == len(rings.centres) == np.count_nonzero(run.data.found[3]) > 0
    assert rings.colour == PICKED


def test_missing_cells_are_crossed_where_they_are():
    run = run_of("ranges")
    for key in ("reordered_data", "alive", "false_ones"):
        page = on_paper(figure_of(run, key), GraphSettings())
        frame = page.frames[0]
        crosses = shapes_of(page, Symbols)[-1]
        cells = {
            (
                frame.plot.y.names.names[frame.y.index_at(y)],
                frame.plot.x.names.names[frame.x.index_at(x)],
            )
            for x, y in crosses.centres
        }
        assert cells == {(site, "Unsure") for site in run.data.sites[:2]}
        assert {"Missing data", "Hard site", "<i>", "B"} <= set(words_of(page))


def test_the_largest_real_size_has_every_name():
    sheet = simulate(sites=526, taxa=296, seed=2)
    rows = tuple(Row(f"Hostalets_de_Pierola_Superior_{at}") for at in range(526))
    figure = figure_of(seriated(replace(sheet, rows=rows), "spectral"), "reordered_data")
    page = on_paper(figure, GraphSettings())
    assert_tidy(page)
    assert len(axis_names(figure)) == 526 + 296 and axis_names(figure) <= set(words_of(page))


def test_a_huge_matrix_is_drawn_in_blocks_and_says_so():
    figure = figure_of(seriated(simulate(sites=1500, taxa=60), "ca"), "reordered_data")
    page = on_paper(figure, GraphSettings())
    (grid,) = shapes_of(page, Raster)
    finds = figure.cells.codes.reshape(300, 5, 60).any(axis=1)
    assert np.array_equal(grid.codes > 0, finds)
    assert "highest value of 5 × 1 cells" in " ".join(words_of(page))
    assert page.height < 300 * POINTS_PER_MM
    part = on_paper(figure, GraphSettings(), [Box(0, 0.2, 1, 0.3)])
    assert set(figure.plots[0].y.names.names[300:450]) <= set(words_of(part))
    assert not part.hides_names


def test_large_blocks_are_shaded_by_their_share_of_finds_or_their_mean():
    codes = np.zeros((1401, 1401), np.uint8)
    codes[:5, :5], codes[5, 5], codes[-1, -1] = FIRST_COLOUR, FIRST_COLOUR, FIRST_COLOUR
    axis = named_axis("", Names([str(at) for at in range(1401)]))

    def blocks(cells):
        figure = replace(one_of_each()["alive"], plots=(Plot(axis, axis, (cells,)),))
        return shapes_of(on_paper(figure, GraphSettings()), Raster)[-1].codes.diagonal().tolist()

    full = FIRST_COLOUR + SHADES - 1
    shares = blocks(Cells(codes, (Mark("ink"),), is_sparse=True))
    assert shares == [full, FIRST_COLOUR + 2, *[0] * 278, full]
    scale = ColourScale("P")
    means = blocks(Cells(scale.codes(codes / FIRST_COLOUR), scale))
    assert means == [full, FIRST_COLOUR + 2, *[FIRST_COLOUR] * 278, full]


@pytest.mark.parametrize("model", ["ranges", "ca"])
@pytest.mark.parametrize("rows", [("10", "01"), ("10", "11", "00"), ("110", "110", "001", "00?")])
def test_the_smallest_tables_and_runs_can_be_drawn(rows, model):
    run = seriated(sheet_of(rows), model, samples=1, burn_in=0, chains=1)
    catalogue.prepare(run)
    for entry in catalogue.entries(run):
        figure = entry.build()
        assert_tidy(on_paper(figure, GraphSettings()))
        assert_tidy(screen_page(figure, (542, 290)))
        assert figure.table().shape[1] > 1
