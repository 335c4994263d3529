"""A whole figure laid out as shapes. The screen and every export go through here."""

from collections.abc import Sequence
from dataclasses import replace

from past_seriation.figures.drawing.fitting import fitted
from past_seriation.figures.drawing.frame import WHOLE, Picked
from past_seriation.figures.drawing.layout import POINTS_PER_MM, Brief, Layout, Page
from past_seriation.figures.drawing.look import Look
from past_seriation.figures.drawing.shapes import Box
from past_seriation.figures.drawing.sizing import enlarged, height_at, natural_size
from past_seriation.figures.figure import Figure
from past_seriation.figures.settings import GraphSettings

_NOTHING = Picked()


def on_screen(
    figure: Figure,
    look: Look,
    size: tuple[float, float],
    views: Sequence[Box] = (),
    picked: Picked = _NOTHING,
) -> Page:
    return Layout(_brief(figure, look, views, *size)).page(picked)[0]


def on_paper(figure: Figure, settings: GraphSettings, views: Sequence[Box] = ()) -> Page:
    """In points, on white. A side that the settings leave open is as long as the names need."""
    size = (mm and mm * POINTS_PER_MM for mm in (settings.width, settings.height))
    brief = _brief(figure, Look.for_page(settings), views, *size)
    look, width, height = natural_size(brief.figure, brief.look, brief.views[0])
    if brief.width or brief.height:
        page, remarks = fitted(replace(brief, plots_width=width, plots_height=height_at))
    else:
        look = enlarged(look, max(width, height))
        brief = replace(brief, look=look, plots_width=width, plots_height=lambda *_: height)
        layout = Layout(brief)
        page = layout.page()[0]
        if page.hides_names and not any(side.hides_names for side in layout.sides):
            layout = Layout(replace(brief, remarks=("Not every point has room for its name.",)))
            page = layout.page()[0]
        remarks = layout.remarks
    title = brief.figure.title.rstrip(".")
    parts = (f"{title}.", figure.note.strip(), *remarks, *figure.caveats)
    page.caption = " ".join(filter(None, parts))
    return page


def styled(figure: Figure, settings: GraphSettings) -> Figure:
    """In the user's words, and the way up that the user chose."""
    figure = figure.relabelled(settings.title_text, settings.x_text, settings.y_text)
    return figure.rising() if settings.oldest_at_bottom else figure


def _brief(
    figure: Figure, look: Look, views: Sequence[Box], width: float | None, height: float | None
) -> Brief:
    return Brief(
        figure=styled(figure, look.settings),
        look=replace(look, colours=look.colours.among(figure.marks)),
        views=views or [WHOLE] * len(figure.plots),
        width=width,
        height=height,
    )
