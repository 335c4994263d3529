"""Opening the largest files that are promised, and refusing those past the limits.

Each file is opened in a process of its own, so that its peak memory is its own. The longest wait
between two reports of progress is also the longest that Cancel can take.
"""

import multiprocessing
import re
import tempfile
import time
import zipfile
from collections.abc import Callable, Iterable
from pathlib import Path

import numpy as np

from past_seriation.data.sheet.sheet import Column, Row, Sheet
from past_seriation.errors import InputError
from past_seriation.formats.grid import letters
from past_seriation.formats.reading import read_sheet
from past_seriation.formats.rows import write_delimited, write_workbook
from past_seriation.formats.writing import write_sheet
from past_seriation.project.file import is_project, load_project, save_project
from past_seriation.project.model import Project

SITES, TAXA, LINES = 5_000, 3_000, 500_000
WORKSHEET = "xl/worksheets/sheet1.xml"


def large_sheet(absent: str = "0") -> Sheet:
    found = np.random.default_rng(1).random((TAXA, SITES)) < LINES / (SITES * TAXA)
    columns = (Column(f"T{at}", (absent, "1"), own.view(np.uint8)) for at, own in enumerate(found))
    return Sheet(tuple(Row(f"S{at}") for at in range(SITES)), tuple(columns))


def occurrence_list(path: Path, sites: int = SITES, taxa: int = TAXA) -> None:
    pairs = np.random.default_rng(1).integers((sites, taxa), size=(LINES, 2)).tolist()
    header = [
        "occurrence_no",
        "collection_no",
        "accepted_name",
        "accepted_rank",
        "max_ma",
        "min_ma",
    ]
    lines = ([at, s, f"Genus{t}", "genus", s % 60 + 1, s % 60] for at, (s, t) in enumerate(pairs))
    write_delimited(path, [header, *lines], ",")


def workbook_of(path: Path, xml: Iterable[str]) -> None:
    """A workbook with this XML as its worksheet, which is quicker than writing cell by cell."""
    shell = path.with_suffix(".shell")
    write_workbook(shell, [("Sheet", [["a"]])])
    with (
        zipfile.ZipFile(shell) as old,
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new,
    ):
        for name in set(old.namelist()) - {WORKSHEET}:
            new.writestr(name, old.read(name))
        with new.open(WORKSHEET, "w", force_zip64=True) as part:
            for text in xml:
                part.write(text.encode())


def worksheet_with_zeros() -> Iterable[str]:
    sheet = large_sheet()
    found = np.array([column.codes for column in sheet.columns]).T
    places = [letters(at) for at in range(1, TAXA + 1)]
    text = '<c t="inlineStr"><is><t>{}</t></is></c>'.format
    yield f"<worksheet><sheetData><row>{text('Site')}"
    yield "".join(text(column.name) for column in sheet.columns) + "</row>"
    for row, (site, values) in enumerate(zip(sheet.rows, found.tolist(), strict=True), 2):
        cells = (f'<c r="{p}{row}"><v>{v}</v></c>' for p, v in zip(places, values, strict=True))
        yield f"<row>{text(site.name)}{''.join(cells)}</row>"
    yield "</sheetData></worksheet>"


def far_cell(path: Path) -> None:
    cell = '<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>'
    workbook_of(path, [f"<worksheet><sheetData>{cell}</sheetData></worksheet>"])


def bomb(path: Path) -> None:
    rows = "<row><c><v>1</v></c></row>" * 40_000
    workbook_of(path, ["<worksheet><sheetData>", *[rows] * 2_000, "</sheetData></worksheet>"])


CASES: tuple[tuple[str, str, Callable[[Path], None]], ...] = (
    ("5,000 × 3,000, CSV", ".csv", lambda path: write_sheet(path, large_sheet())),
    ("5,000 × 3,000, PAST", ".dat", lambda path: write_sheet(path, large_sheet())),
    ("5,000 × 3,000, Nexus", ".nex", lambda path: write_sheet(path, large_sheet())),
    ("5,000 × 3,000, project", ".seriation", lambda p: save_project(p, Project(large_sheet()))),
    ("5,000 × 3,000, .xlsx, blank for absent", ".xlsx", lambda p: write_sheet(p, large_sheet(""))),
    (
        "5,000 × 3,000, .xlsx, 0 for absent",
        ".xlsx",
        lambda p: workbook_of(p, worksheet_with_zeros()),
    ),
    ("List of 500,000 lines", ".csv", occurrence_list),
    ("List that pivots past the limits", ".csv", lambda p: occurrence_list(p, 10**6, 16_000)),
    ("Workbook with a value in its last cell", ".xlsx", far_cell),
    ("Workbook that unpacks to 2 GB", ".xlsx", bomb),
)


def peak_memory() -> str:
    status = Path("/proc/self/status")
    peak = re.search(r"VmHWM:\s*(\d+)", status.read_text()) if status.exists() else None
    return f"{int(peak[1]) / 1000:.0f}" if peak else "not measured"


def opened(path: Path) -> str:
    times = [time.perf_counter()]

    def on_progress(_: float) -> None:
        times.append(time.perf_counter())

    try:
        if is_project(path):
            sheet = load_project(path, on_progress).sheet
        else:
            sheet = read_sheet(path, on_progress=on_progress)
        outcome = "{:,} × {:,}".format(*sheet.shape)
    except InputError:
        outcome = "refused"
    on_progress(1)
    return f"{outcome} | {times[-1] - times[0]:.1f} | {np.diff(times).max():.2f} | {peak_memory()}"


def main() -> None:
    print("| File | MB | Result | Seconds | Longest wait for progress, s | Peak memory, MB |")
    print("| --- | ---: | --- | ---: | ---: | ---: |")
    for label, suffix, make in CASES:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / f"large{suffix}"
            make(path)
            with multiprocessing.get_context("spawn").Pool(1) as pool:
                result = pool.apply(opened, (path,))
            print(f"| {label} | {path.stat().st_size / 1e6:.1f} | {result} |", flush=True)


if __name__ == "__main__":
    main()
