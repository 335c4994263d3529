"""Journal pages: their size, their type, and that every name can be found."""

import functools
import re
import xml.etree.ElementTree as ET
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from pypdf import PdfReader

from past_seriation.data.finds.simulate import simulate
from past_seriation.data.sheet.sheet import Row
from past_seriation.errors import InputError
from past_seriation.figures.definitions.calibration import distributions
from past_seriation.figures.definitions.matrices import pair_order_figure
from past_seriation.figures.drawing.layout import POINTS_PER_MM
from past_seriation.figures.drawing.page import on_paper
from past_seriation.figures.drawing.shapes import Box, Boxes, Polygons, Raster, Strokes, Text
from past_seriation.figures.export import write_page
from past_seriation.figures.figure import ACCENT, Mark
from past_seriation.figures.settings import GraphSettings, changes_for
from past_seriation.figures.wording import as_told
from tests.figures.drawing.test_page import assert_tidy, axis_names
from tests.figures.runs import (
    AWKWARD,
    figure_of,
    one_of_each,
    run_of,
    seriated,
    shapes_of,
    words_of,
)


def paper(figure, page="double", views=(), **style):
    return on_paper(figure, GraphSettings(**changes_for(page, style)), views)


def all_words(page):
    return [word for one in page.all for word in words_of(one)]


@functools.cache
def large(sites, taxa):
    sheet = simulate(sites=sites, taxa=taxa, seed=2)
    rows = tuple(Row(f"Hostalets de Pierola {at}") for at in range(sites))
    columns = [
        replace(column, name=f"Hipparion_cf._prim{chr(97 + at // 26)}{chr(97 + at % 26)}us")
        if column.role == "taxon"
        else column
        for at, column in enumerate(sheet.columns)
    ]
    return seriated(replace(sheet, rows=rows, columns=tuple(columns)), "ca")


def assert_fits(page, figure, width, height):
    for one in page.all:
        assert_tidy(one)
        assert one.width == pytest.approx(width * POINTS_PER_MM)
        assert one.height <= height * POINTS_PER_MM + 1e-6
        assert min(text.size for text in shapes_of(one, Text)) >= 6
    written = {re.sub(r" \[\d+\]$", "", word) for word in all_words(page)}
    assert {name.replace("_", " ") for name in axis_names(figure)} <= written, figure.title
    assert not page.hides_names


def key_of(page):
    """Name by number, read off the pages: a key's number stands just left of its name."""
    texts = [text for one in page.all for text in one.shapes if isinstance(text, Text)]
    pairs = pairwise(texts)
    return [(a.text, b.text) for a, b in pairs if a.y == b.y and (a.anchor, b.anchor) == (1, 0)]


@pytest.mark.parametrize(("page", "width", "height"), [("single", 85, 247), ("170x90", 170, 90)])
def test_every_kind_of_figure_fits_with_every_name(page, width, height):
    for figure in one_of_each().values():
        made = paper(figure, page)
        assert_fits(made, figure, width, height)
        assert figure.title in made.caption and figure.note in made.caption
        prose = " ".join(all_words(made))
        assert not figure.note or figure.note[:30] not in prose
        assert all(caveat in made.caption for caveat in figure.caveats)


@pytest.mark.parametrize("wish", ["auto", "key", "pages"])
@pytest.mark.parametrize("key", ["reordered_data", "ford", "ranks", "ranges"])
def test_a_table_the_size_of_g10s10_fits_a_double_column(key, wish):
    figure = figure_of(large(124, 139), key)
    page = paper(figure, crowded_names=wish)
    assert_fits(page, figure, 180, 247)
    assert any(one.frames for one in page.following) == (wish == "pages")


def test_a_small_figure_takes_less_height_unless_the_page_is_full():
    figure = one_of_each()["mode_masses"]
    assert paper(figure).height < 80 * POINTS_PER_MM
    assert paper(figure, "full").height == pytest.approx(247 * POINTS_PER_MM)


@pytest.mark.parametrize("rises", [False, True])
@pytest.mark.parametrize(("sites", "pages"), [(124, 1), (300, 4)])
def test_each_name_stands_once_at_its_own_row(sites, pages, rises):
    figure = figure_of(large(sites, 139), "ranks")
    page, names = paper(figure, oldest_at_bottom=rises), figure.plots[0].y.names.names
    assert len(page.all) == pages
    found = [
        (one.frames[0].y.index_at(text.y), text.text)
        for one in page.all
        for text in shapes_of(one, Text)
        if text.text in names
    ]
    assert sorted(found) == list(enumerate(names))
    assert (names[0] in words_of(page.all[-1 if rises else 0])) and (
        pages == 1 or "Part 1 of 4: rows" in " ".join(words_of(page))
    )


def test_the_key_gives_the_name_of_each_number_on_the_axis():
    figure = figure_of(large(300, 139), "reordered_data")
    page, plot = paper(figure, "single"), figure.plots[0]
    listed = [
        (str(number), name.replace("_", " "))
        for axis in (plot.y, plot.x)
        for number, name in enumerate(axis.names.names, 1)
    ]
    assert key_of(page) == listed and len(page.all) > 2
    frame = page.frames[0]
    numbers = [t for t in shapes_of(page, Text) if t.text.isdigit() and t.x < frame.box.left]
    numbers = [t for t in numbers if frame.box.top < t.y < frame.box.bottom]
    assert len(numbers) > 5 and all(frame.y.index_at(t.y) + 1 == int(t.text) for t in numbers)


def test_a_name_too_long_for_its_place_is_in_the_key():
    figure = figure_of(run_of("ranges"), "ranks")
    page, number = paper(figure, "single"), figure.plots[0].y.names.names.index(AWKWARD[-1]) + 1
    assert key_of(page) == [(str(number), AWKWARD[-1])] and not page.following
    assert any(
        word.startswith("Münsingen") and word.endswith(f"[{number}]") for word in words_of(page)
    )


def test_the_part_in_view_has_only_its_own_names():
    figure = figure_of(large(300, 139), "ranks")
    page = paper(figure, "single", [Box(0, 0.1, 1, 0.6)])
    assert set(all_words(page)) & axis_names(figure) == set(figure.plots[0].y.names.names[30:180])


def test_crowded_points_are_numbered_and_each_number_is_at_its_point():
    run = large(124, 139)
    figure = figure_of(run, "scatter_1_2")
    page = paper(figure)
    assert_fits(page, figure, 180, 247)
    frame, listed = page.frames[0], key_of(page)
    places = {
        layer.subjects.names[which].replace("_", " "): place
        for layer in figure.plots[0].layers
        for which, place in zip(layer.which, frame.places(layer.x, layer.y), strict=True)
        if np.isfinite(place).all()
    }
    assert sorted(name for _, name in listed) == sorted(places)
    numbers = {t.text: t for t in shapes_of(page, Text) if frame.box.holds(t.x, t.y)}
    assert sorted(numbers) == sorted(number for number, _ in listed if number.isdigit())
    away = [
        np.hypot(*places[name] - (numbers[n].x, numbers[n].y)) for n, name in listed if n in numbers
    ]
    assert np.median(away) < 30 and max(away) < 80


def test_oldest_at_the_bottom_turns_the_cells_and_the_arrows_but_no_distribution():
    figure = figure_of(run_of("ranges"), "reordered_data")
    down, up = (paper(figure, oldest_at_bottom=rises) for rises in (False, True))
    assert np.array_equal(shapes_of(up, Raster)[0].codes, shapes_of(down, Raster)[0].codes[::-1])
    assert shapes_of(up, Raster)[0].box == pytest.approx(up.frames[0].box)
    arrows = {text.text: text.y for text in shapes_of(up, Text) if text.is_turned}
    assert arrows["← older"] > arrows["younger →"]
    ranks = figure_of(run_of("ranges"), "ranks")
    hill = distributions(
        Mark(ACCENT), np.array([5]), [(np.arange(5.0), np.array([0.1, 1, 9, 1, 0.1]))]
    )
    page = paper(
        replace(ranks, plots=(replace(ranks.plots[0], layers=(hill,)),)), oldest_at_bottom=True
    )
    y = shapes_of(page, Polygons)[0].outlines[0, :, 1]
    assert y[0] == y.max() and page.frames[0].y.index_at(y.min()) == 4


def test_greyscale_has_black_finds_and_hatches_what_is_extrapolated():
    page = paper(figure_of(run_of("ranges"), "reordered_data"), colours="grey")
    cells = shapes_of(page, Raster)[0]
    assert {cells.palette[code] for code in np.unique(cells.codes)} == {"#ffffff", "#1a1a1a"}
    page = paper(figure_of(run_of("ranges"), "age_ranges"), colours="grey")
    assert all(one.colour[1:3] == one.colour[5:] for one in shapes_of(page, Boxes | Strokes | Text))
    steps = np.concatenate([np.diff(one.lines[:, :2], axis=1) for one in shapes_of(page, Strokes)])
    assert np.count_nonzero(np.isclose(steps.sum(axis=2), 0) & (steps[..., 0] > 0)) > 40


def test_italics_and_spaces_reach_the_files_and_can_be_turned_off(tmp_path):
    figure = figure_of(large(124, 139), "ranges")
    write_page(tmp_path / "a.svg", paper(figure))
    text = next(one for one in ET.parse(tmp_path / "a.svg").iterfind(".//{*}text") if len(one))
    assert (text[0].text, text[0].get("font-style"), text[0].tail) == (
        "Hipparion",
        "italic",
        " cf. ",
    )
    write_page(tmp_path / "a.pdf", paper(figure))
    fonts = PdfReader(tmp_path / "a.pdf").pages[0]["/Resources"]["/Font"].values()
    assert len(fonts) == 2
    plain = paper(figure, italics="off", underscores=True)
    assert axis_names(figure) <= set(words_of(plain))
    assert not any(is_italic for text in shapes_of(plain, Text) for _, is_italic in text.runs)


def test_further_pages_join_a_pdf_and_stand_beside_an_svg(tmp_path):
    figure = figure_of(large(300, 139), "ranks")
    assert write_page(tmp_path / "r.pdf", paper(figure)) == [tmp_path / "r.pdf"]
    boxes = [page.mediabox for page in PdfReader(tmp_path / "r.pdf").pages]
    assert len(boxes) == 4 and all(179.5 < box.width / POINTS_PER_MM <= 180 for box in boxes)
    paths = write_page(tmp_path / "r.svg", paper(figure))
    assert [path.name for path in paths] == ["r.svg", "r.page2.svg", "r.page3.svg", "r.page4.svg"]
    write_page(tmp_path / "r.svg", paper(figure, "180x500"))
    assert {path.name for path in tmp_path.iterdir()} == {"r.pdf", "r.svg"}


@pytest.mark.parametrize(
    ("page", "style", "message"),
    [
        ("A4", {}, "no page “A4”. Choose single, double, full, or"),
        ("8x25", {}, "width must be a number from 50 to 3000, not 8.0"),
        ("double", {"colours": "gray"}, "one of blue, viridis, cividis, grey, not 'gray'"),
        (None, {"colour": "grey"}, "no graph setting “colour”"),
        (None, {"title": "Finds"}, "True or False"),
    ],
)
def test_a_wrong_page_or_setting_is_refused_clearly(page, style, message):
    with pytest.raises(InputError, match=message):
        changes_for(page, style)


def test_a_square_matrix_has_one_key_on_its_own_page():
    run = large(150, 139)
    page = paper(as_told(pair_order_figure(run), run))
    assert len(page.all) == 1 and len(key_of(page)) == 150
