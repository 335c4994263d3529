"""The model, the filters, and the folded settings that most users never need."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from past_seriation.gui.controls import across, boxed, button, down, heading, label, tip, toggle
from past_seriation.gui.dialogs.pairs import edit_constraints, edit_exclusions
from past_seriation.gui.fields import Choice, Editor
from past_seriation.gui.running import choices
from past_seriation.gui.session import Session


class Fold(QWidget):
    def __init__(self, title: str, *parts: QWidget) -> None:
        super().__init__()
        self.toggle = toggle(title, "fold")
        self.toggle.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.toggle.setIconSize(self.toggle.iconSize() * 0.6)
        self._body = boxed(down(*parts, spacing=4))
        self.setLayout(down(self.toggle, self._body, spacing=2))
        self._open(False)
        self.toggle.toggled.connect(self._open)

    def _open(self, is_open: bool) -> None:
        self.toggle.setArrowType(Qt.ArrowType.DownArrow if is_open else Qt.ArrowType.RightArrow)
        self._body.setVisible(is_open)


class SettingsForm(QWidget):
    def __init__(self, session: Session, counts: QWidget) -> None:
        super().__init__()
        self._session = session
        self.fields: dict[str, Editor] = {"model": Choice(choices.MODEL_TITLES)}
        self._lines: list[tuple[choices.Offer, QWidget]] = []
        self._note = label(faint=True)
        self._pairs = button(
            "",
            partial(edit_constraints, self, session),
            "Pairs of sites whose order is known, as from a Harris matrix.",
        )
        self._exclusions = button(
            "",
            partial(edit_exclusions, self, session),
            "Taxa that cannot occur in a group of sites, such as the goods of one sex.",
        )
        self.paper = button(
            "Paper's preset",
            partial(self._use_preset, "paper"),
            "The sampler, protocol and priors of the paper that describes this model. It is slow.",
        )
        defaults = button(
            "Defaults", partial(self._use_preset, "gibbs"), "The usual sampler and priors."
        )
        presets = boxed(across(self.paper, defaults))
        self._folds = {
            choices.KNOWN_ORDER: Fold(
                "Prior knowledge", *self._add(choices.KNOWN_ORDER), self._pairs, self._exclusions
            ),
            choices.SAMPLER: Fold("Sampler", *self._add(choices.SAMPLER), presets),
            choices.PRIORS: Fold("Priors", *self._add(choices.PRIORS)),
        }
        model = down(heading("Model"), self.fields["model"], self._note, spacing=4)
        for line in self._add(choices.MODEL_OPTIONS):
            model.addWidget(line)
        filters = down(heading("Filters"), *self._add(choices.FILTERS), counts, spacing=4)
        folds = down(*self._folds.values(), spacing=4)
        self.setLayout(down(model, filters, folds, None, margin=8, spacing=12))
        for name, field in self.fields.items():
            field.edited.connect(partial(self._edit, name))
        session.settings_changed.connect(self._follow)
        self._follow()

    def _add(self, offers: Sequence[choices.Offer]) -> list[QWidget]:
        lines = []
        for offer in offers:
            line: QWidget
            field = line = self.fields[offer.setting] = offer.field()
            field.setAccessibleName(offer.title)
            if offer.wide:
                line = boxed(down(label(offer.title), field, spacing=2))
            elif offer.title:
                digits = 8 if offer in choices.FILTERS else 14
                field.setFixedWidth(digits * self.fontMetrics().horizontalAdvance("0"))
                line = boxed(across(label(offer.title, wrap=False), None, field, spacing=2))
            line.setToolTip(tip(offer.hint))
            lines.append(line)
            self._lines.append((offer, line))
        return lines

    def _edit(self, name: str, value: Any) -> None:
        settings = choices.changed(self._session.settings, name, value)
        self._session.edit_settings(name.replace("_", " "), settings, merge=True)

    def _use_preset(self, sampler: str) -> None:
        self._session.edit_settings("preset", choices.preset(self._session.settings, sampler))

    def _follow(self) -> None:
        settings = self._session.settings
        for name, field in self.fields.items():
            field.show_value(getattr(settings, name))
        for offer, line in self._lines:
            line.setVisible(settings.model in offer.models)
        for offers, fold in self._folds.items():
            fold.setVisible(any(settings.model in offer.models for offer in offers))
        self._note.setText(choices.MODEL_NOTES[settings.model])
        self.paper.setEnabled(settings.model in choices.PUBLISHED)
        self._pairs.setText(f"Older/younger pairs ({len(settings.constraints):,})…")
        self._exclusions.setText(f"Excluded taxa ({len(settings.exclusions):,})…")
