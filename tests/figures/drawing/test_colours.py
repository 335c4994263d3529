import numpy as np
import pytest

from past_seriation.figures.definitions.common import distinct_colours
from past_seriation.figures.drawing.colours import Colours, brightness
from past_seriation.figures.figure import ColourScale, Mark
from past_seriation.figures.settings import COLOUR_MAPS

DARK = {"paper": "#1c1f24", "ink": "#e4e7eb"}


def lightness(colours):
    """CIELAB's L*."""
    channels = np.array([list(bytes.fromhex(colour[1:])) for colour in colours]) / 255
    linear = np.where(channels > 0.04045, ((channels + 0.055) / 1.055) ** 2.4, channels / 12.92)
    luminance = linear @ (0.2126, 0.7152, 0.0722)
    return np.where(luminance > 0.008856, 116 * np.cbrt(luminance) - 16, 903.3 * luminance)


@pytest.mark.parametrize("name", COLOUR_MAPS)
def test_lightness_moves_evenly_away_from_the_background(name):
    for theme, sign in (({}, -1), (DARK, 1)):
        light = lightness(Colours(name, **theme).ramp(ColourScale("", shows_zero=True)))
        assert (sign * np.diff(light) > 0).all()
        assert np.abs(light - np.linspace(light[0], light[-1], len(light))).max() < 4


@pytest.mark.parametrize(
    ("name", "sign"), [("blue", -1), ("grey", -1), ("viridis", 1), ("cividis", 1)]
)
def test_a_full_scale_is_even_too_and_runs_as_readers_expect(name, sign):
    light = lightness(Colours(name).ramp(ColourScale("")))
    assert sign * (light[-1] - light[0]) > 70
    assert np.abs(light - np.linspace(light[0], light[-1], len(light))).max() < 4


@pytest.mark.parametrize("count", [2, 4, 7, 15])
def test_greys_run_one_way_through_the_groups_and_all_print(count):
    marks = [Mark(colour, label=str(at)) for at, colour in enumerate(distinct_colours(count))]
    colours = Colours("grey").among(marks)
    greys = [colours.of(mark) for mark in (*marks, Mark("accent"), Mark("warning"))]
    assert all(grey[1:3] == grey[3:5] == grey[5:] for grey in greys)
    light = lightness(greys[:count])
    assert np.diff(light).min() > 50 / count and light.max() < 86
    assert lightness([colours.of(mark._replace(symbol="Dot")) for mark in marks]).max() < 65
    narrow = [colours.is_narrow(mark) for mark in marks]
    assert narrow == [count > 4 and at % 2 == 1 for at in range(count)]


def test_a_row_colour_like_the_background_still_shows():
    assert brightness(Colours("blue", **DARK).of(Mark("#202020"))) > 0.3
    assert brightness(Colours("blue").of(Mark("#ffffff"))) < 0.8
