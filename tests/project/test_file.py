import io
import json
import threading
import zipfile
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import fields, is_dataclass, replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from past_seriation import analysis
from past_seriation.data.finds.simulate import simulate
from past_seriation.errors import Cancelled, InputError
from past_seriation.project.file import is_project, load_project, save_project
from past_seriation.project.model import Project, Run
from past_seriation.settings import Settings
from tests.formats.tables import rewrite_member
from tests.formats.test_damage import damaged
from tests.formats.test_writing import STYLED, sheets
from tests.small_sheets import OF_FINDS

SHORT = Settings(samples=8, burn_in=8, chains=2, threads=1)


@pytest.fixture(scope="module")
def project():
    sheet = simulate(sites=12, taxa=10, false_zero_rate=0.1, hard_sites=2)
    runs = [
        Run(model, sheet, analysis.run(sheet, replace(SHORT, model=model))) for model in OF_FINDS
    ]
    settings = Settings(constraints=(("A", "B"),), false_zero_bounds=(0.2, 0.9))
    return Project(STYLED, settings, tuple(runs), {"pairs": {"width": 120.5, "labels": False}})


@pytest.fixture(scope="module")
def original(project, tmp_path_factory):
    path = tmp_path_factory.mktemp("project") / "original.seriation"
    save_project(path, project)
    return path


@pytest.fixture
def path(original, tmp_path):
    copy = tmp_path / "copy"
    copy.write_bytes(original.read_bytes())
    return copy


def assert_same(one, other):
    if is_dataclass(one):
        assert type(one) is type(other)
        for field in fields(one):
            if field.init:
                assert_same(getattr(one, field.name), getattr(other, field.name))
    elif isinstance(one, Mapping):
        assert_same(tuple(one.items()), tuple(other.items()))
    elif isinstance(one, tuple):
        for pair in zip(one, other, strict=True):
            assert_same(*pair)
    else:
        np.testing.assert_array_equal(one, other, strict=isinstance(one, np.ndarray))


def document_of(path):
    with zipfile.ZipFile(path) as archive:
        return json.loads(archive.read("project.json"))


def replace_document(path, document):
    rewrite_member(path, "project.json", lambda _: json.dumps(document))


def test_everything_comes_back(project, path):
    assert is_project(path)
    loaded = load_project(path)
    assert_same(project, loaded)
    assert loaded.runs[0].sheet is loaded.runs[1].sheet


@given(sheets())
def test_any_sheet_round_trips(original, sheet):
    path = original.with_name("sheet.seriation")
    save_project(path, Project(sheet))
    assert load_project(path).sheet == sheet


def test_an_empty_project_round_trips(path):
    save_project(path, Project())
    assert_same(Project(), load_project(path))


def test_a_reopened_run_continues_as_the_original_would(project, path):
    for before, after in zip(project.runs, load_project(path).runs, strict=True):
        if before.ordering.has_uncertainty:
            assert_same(*(analysis.extend(run.ordering).draws for run in (before, after)))


def test_settings_may_be_added_later(path):
    document = document_of(path)
    del document["settings"]["seed"]
    document["settings"]["from_a_later_release"] = 1
    replace_document(path, document)
    settings = load_project(path).settings
    assert (settings.seed, settings.constraints) == (Settings().seed, (("A", "B"),))


def test_a_newer_version_is_refused(path):
    replace_document(path, {"format": "past-seriation project", "version": 99})
    with pytest.raises(InputError, match=r"newer past-seriation.*format 99"):
        load_project(path)


def test_a_cancelled_save_leaves_the_old_file(project, path):
    before, stop = path.read_bytes(), threading.Event()
    with pytest.raises(Cancelled):
        save_project(path, replace(project, runs=project.runs[:1]), lambda _: stop.set(), stop)
    assert path.read_bytes() == before
    assert list(path.parent.iterdir()) == [path]


def as_npy(array):
    file = io.BytesIO()
    np.save(file, array)
    return file.getvalue()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (as_npy(np.array([{}], dtype=object)), "not the array of numbers"),
        (as_npy(np.zeros(1)).replace(b"(1,), }" + b" " * 11, b"(999999999999,), }"), "claims"),
        (as_npy(np.zeros((2, 8, 12))), "float64 in place of integer"),
        (as_npy(np.zeros((2, 8, 11), np.int16)), "sizes of a run's draws"),
        (as_npy(np.zeros((2, 8, 12), np.int16)), "run.s ranks"),
        (bytes(90_000_000), "unpacks to"),
    ],
    ids=["pickle", "claim", "type", "shape", "no order", "packing"],
)
def test_arrays_are_not_trusted(original, path, content, message):
    document = document_of(original)
    name = document["runs"][0]["ordering"]["draws"]["rank"]
    rewrite_member(path, name, lambda _: content)
    with pytest.raises(InputError, match=message):
        load_project(path)


@given(st.data())
def test_a_damaged_file_is_whole_or_refused(project, original, data):
    path = original.with_name("damaged.seriation")
    path.write_bytes(data.draw(damaged(original.read_bytes())))
    with suppress(InputError):
        assert_same(project, load_project(path))


@given(st.randoms(use_true_random=True), st.sampled_from([None, -1, 1e99, "arrays/1.npy", [], {}]))
def test_a_wrong_value_anywhere_gives_a_project_or_a_message(original, random, wrong):
    path = original.with_name("edited.seriation")
    path.write_bytes(original.read_bytes())
    inner = document = document_of(original)
    while isinstance(inner, dict | list) and inner:
        outer = inner
        key = random.choice(list(outer) if isinstance(outer, dict) else range(len(outer)))
        inner = outer[key] if random.random() < 0.9 else None
    outer[key] = wrong
    replace_document(path, document)
    with suppress(InputError):
        assert isinstance(load_project(path), Project)
