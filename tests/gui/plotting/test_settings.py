import json

from past_seriation.figures.settings import GraphSettings
from past_seriation.gui.plotting.store import SettingsStore


def test_settings_pass_through_json():
    store, settings = SettingsStore(), GraphSettings(width=85, colours="grey", legend=False)
    store.edit("ranks", settings)
    other = SettingsStore()
    other.load(json.loads(json.dumps(store.plain())))
    assert (other.of("ranks"), other.of("alive")) == (settings, GraphSettings())


def test_unusable_values_give_way_to_the_defaults():
    stored = {"width": -3, "height": "9", "dpi": True, "colours": "jet", "new": 1, "title": False}
    assert GraphSettings.of("ranks", {"ranks": stored}) == GraphSettings(title=False)
    assert GraphSettings.of("ranks", {"ranks": [1]}) == GraphSettings()


def test_one_look_for_all_leaves_each_figure_its_own_words_and_page():
    store = SettingsStore()
    store.edit("ranks", GraphSettings(width=85, y_text="Grave"))
    store.edit_all("alive", GraphSettings(colours="grey", title_text="In use"))
    assert store.of("ranks") == GraphSettings(width=85, colours="grey", y_text="Grave")
    assert store.of("alive") == GraphSettings(colours="grey", title_text="In use")
    assert store.of("traces") == GraphSettings(colours="grey")
    assert store.has_own_look("ranks") and not store.has_own_look("alive")
    store.edit_all("traces", GraphSettings(height=200))
    assert store.of("ranks") == GraphSettings(height=200, y_text="Grave")


def test_only_the_users_changes_ask_for_a_save():
    store, edits = SettingsStore(), []
    store.edited.connect(lambda: edits.append(store.plain()))
    store.load({"ranks": {"width": 85}})
    store.edit("ranks", GraphSettings(width=85))
    store.edit("ranks", GraphSettings(width=90))
    assert edits == [{"ranks": {"width": 90}}]
