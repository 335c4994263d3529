"""The project file: a zip archive of one JSON document and numpy arrays. See docs/formats.md."""

import json
import math
import threading
import zipfile
from pathlib import Path
from tokenize import TokenError
from typing import Any

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from past_seriation.data.sheet.sheet import Sheet
from past_seriation.errors import InputError
from past_seriation.formats.disk.archive import DAMAGE, open_archive
from past_seriation.formats.disk.atomic import replacing
from past_seriation.formats.progress import OnFraction, ProgressMonitor
from past_seriation.posterior.ordering import Ordering
from past_seriation.project.checks import check_ordering, check_sheet
from past_seriation.project.migration import migrated
from past_seriation.project.model import Project, Run
from past_seriation.project.records import FetchArray, StoreArray, expect, from_json, to_json
from past_seriation.settings import Settings
from past_seriation.version import VERSION

SUFFIX = ".seriation"
FORMAT_VERSION = 3

_FORMAT_NAME = "past-seriation project"
_DOCUMENT = "project.json"
_MAX_UNPACKED = 4_000_000_000
_MAX_DOCUMENT = 300_000_000
#: Our quick compression cannot pack even a run of zeros this tightly.
_MAX_PACKING = 300
_ADVICE = "Delete some runs, or keep them in separate projects."


def is_project(path: Path) -> bool:
    """Whether to open it as a project. A damaged one is known by its start, or by its name."""
    try:
        with path.open("rb") as file:
            start = file.read(64)
    except OSError:
        start = b""
    return path.suffix.lower() == SUFFIX or (start[:2] == b"PK" and _DOCUMENT.encode() in start)


def save_project(
    path: Path,
    project: Project,
    on_progress: OnFraction | None = None,
    stop: threading.Event | None = None,
) -> None:
    """Save atomically."""
    arrays: dict[int, tuple[str, NDArray[Any]]] = {}

    def store(array: NDArray[Any]) -> str:
        return arrays.setdefault(id(array), (f"arrays/{len(arrays)}.npy", array))[0]

    document = json.dumps(_document(project, store)).encode()
    size = len(document) + sum(array.nbytes + npy.ARRAY_ALIGN * 4 for _, array in arrays.values())
    if size > _MAX_UNPACKED or len(document) > _MAX_DOCUMENT:
        raise InputError(f"The project is too large for one file. {_ADVICE}")
    progress = ProgressMonitor(on_progress, stop)
    with (
        replacing(path) as file,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
    ):
        archive.writestr(_DOCUMENT, document)
        done = len(document)
        for name, array in arrays.values():
            progress.report(done / size)
            with archive.open(name, "w", force_zip64=True) as member:
                npy.write_array(member, array, version=(1, 0), allow_pickle=False)
            done += array.nbytes


def _document(project: Project, store: StoreArray) -> dict[str, Any]:
    sheets = [(project.sheet.steps, project.sheet)]
    for run in project.runs:
        if (run.sheet.steps, run.sheet) not in sheets:
            sheets.append((run.sheet.steps, run.sheet))
    return {
        "format": _FORMAT_NAME,
        "version": FORMAT_VERSION,
        "program_version": VERSION,
        "sheets": [_sheet_to_json(sheet, store) for _, sheet in sheets],
        "settings": to_json(project.settings, store),
        "runs": [
            {
                "name": run.name,
                "sheet": sheets.index((run.sheet.steps, run.sheet)),
                "ordering": to_json(run.ordering, store),
            }
            for run in project.runs
        ],
        "graph_settings": dict(project.graph_settings),
    }


def _sheet_to_json(sheet: Sheet, store: StoreArray) -> dict[str, Any]:
    """With all cells in one array, since a member per column would be thousands."""
    widest = max((len(column.texts) for column in sheet.columns), default=0)
    codes = np.array([column.codes for column in sheet.columns], np.min_scalar_type(widest))
    stored = to_json(sheet, lambda _: "")
    for column in stored["columns"]:
        del column["codes"]
    return stored | {"codes": store(codes.reshape(sheet.shape[::-1]))}


def load_project(
    path: Path, on_progress: OnFraction | None = None, stop: threading.Event | None = None
) -> Project:
    try:
        with open_archive(path, _MAX_UNPACKED, _ADVICE) as archive:
            _check_packing(archive, path)
            document = json.loads(archive.read(_DOCUMENT))
            _check_version(document, path)
            return _project(
                migrated(document), _fetcher(archive, ProgressMonitor(on_progress, stop))
            )
    except InputError:
        raise
    except (FileNotFoundError, PermissionError, IsADirectoryError) as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from error
    except (*DAMAGE, TypeError, TokenError) as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else str(error)
        raise InputError(f"{path.name} is damaged, or is not a project ({cause[:200]}).") from error


def _check_packing(archive: zipfile.ZipFile, path: Path) -> None:
    size = sum(member.file_size for member in archive.infolist())
    too_tight = size > _MAX_PACKING * path.stat().st_size
    if too_tight or archive.getinfo(_DOCUMENT).file_size > _MAX_DOCUMENT:
        raise ValueError(f"it unpacks to {size / 1e6:,.0f} MB, far more than a project of its size")


def _check_version(document: Any, path: Path) -> None:
    if expect(document, dict)["format"] != _FORMAT_NAME or expect(document["version"], int) < 1:
        raise ValueError("its format has another name or version")
    if document["version"] > FORMAT_VERSION:
        raise InputError(
            f"{path.name} was saved by a newer past-seriation, in project format "
            f"{document['version']}. This is past-seriation {VERSION}, which reads up to format "
            f"{FORMAT_VERSION}. Install the newer release to open it."
        )


def _fetcher(archive: zipfile.ZipFile, progress: ProgressMonitor) -> FetchArray:
    arrays: dict[str, NDArray[Any]] = {}
    members = len(archive.namelist())

    def fetch(name: str) -> NDArray[Any]:
        if name not in arrays:
            progress.report(len(arrays) / members)
            arrays[name] = _read_array(archive, name)
        return arrays[name]

    return fetch


def _read_array(archive: zipfile.ZipFile, name: str) -> NDArray[Any]:
    """numpy makes room for whatever the header claims, so the claim is checked first."""
    with archive.open(name) as member:
        npy.read_magic(member)
        shape, _, dtype = npy.read_array_header_1_0(member)
        size = member.tell() + math.prod(shape) * dtype.itemsize
        if dtype.kind not in "biuf" or size != archive.getinfo(name).file_size:
            raise ValueError(f"{name} is not the array of numbers that it claims to be")
        member.seek(0)
        array = npy.read_array(member, allow_pickle=False)
    return array.astype(dtype.newbyteorder("="), copy=False)


def _project(document: dict[str, Any], fetch: FetchArray) -> Project:
    sheets = [_sheet_from_json(stored, fetch) for stored in expect(document["sheets"], list)]
    runs = []
    for stored in expect(document["runs"], list):
        ordering = from_json(Ordering, stored["ordering"], fetch)
        check_ordering(ordering)
        runs.append(Run(expect(stored["name"], str), sheets[stored["sheet"]], ordering))
    return Project(
        sheets[0],
        from_json(Settings, document["settings"], fetch),
        tuple(runs),
        expect(document["graph_settings"], dict),
    )


def _sheet_from_json(stored: dict[str, Any], fetch: FetchArray) -> Sheet:
    shape = len(stored["columns"]), len(stored["rows"])
    codes = fetch(stored["codes"])
    if codes.shape != shape or codes.dtype.kind != "u":
        raise ValueError("a sheet's cells do not fit its rows and columns")
    columns = [column | {"codes": str(at)} for at, column in enumerate(stored["columns"])]
    sheet = from_json(Sheet, stored | {"columns": columns}, lambda at: codes[int(at)])
    check_sheet(sheet)
    return sheet
