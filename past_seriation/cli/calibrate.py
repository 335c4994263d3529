"""`past-seriation calibrate`"""

from argparse import Namespace

from past_seriation.cli import inputs, terminal
from past_seriation.data.dates.radiocarbon import (
    CURVES,
    DEFAULT_CURVE,
    MARINE_CURVE,
    Measurement,
    curve_named,
)
from past_seriation.data.names import counted
from past_seriation.data.sheet.cells import number
from past_seriation.errors import InputError
from past_seriation.project.file import is_project
from past_seriation.report.calibration import YEAR_SCALES, calibration, calibration_table
from past_seriation.report.writing import write_table


def main(arguments: Namespace) -> int:
    inputs.check_not_among(arguments.out, arguments)
    # A list of dates is no matrix of finds, so nothing about its layout is left to a guess.
    plain = {} if is_project(arguments.file) else {"layout": "matrix", "transpose": False}
    sheet = inputs.load(Namespace(**plain | vars(arguments))).sheet
    if plain and all(number(column.name) is not None for column in sheet.columns):
        sheet = inputs.load(Namespace(**plain | {"header_row": 0} | vars(arguments))).sheet
    has_reservoir = arguments.delta_r or arguments.delta_r_error
    curve = curve_named(arguments.curve or (MARINE_CURVE if has_reservoir else DEFAULT_CURVE))
    if curve is None:
        raise InputError(f"The curve {arguments.curve!r} is none of {', '.join(CURVES)}.")
    otherwise = Measurement(0, 0, curve, arguments.delta_r, arguments.delta_r_error)
    found = calibration(sheet, otherwise, YEAR_SCALES[arguments.unit])
    about_dates = (note for note in sheet.warnings if "14C" in note or "placeholder" in note)
    terminal.Warner()([*about_dates, *found.warnings])
    write_table(arguments.out, calibration_table(found))
    done = sum(date.calibrated is not None for date in found.dates)
    print(f"Calibrated {done:,} of {counted(len(found.dates), 'date')} into {arguments.out}.")
    for reference in found.references:
        print(f"Cite: {reference}")
    return 0
