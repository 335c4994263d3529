"""`past-seriation convert`"""

from argparse import Namespace

from past_seriation.cli import inputs, terminal
from past_seriation.formats.strata.section_writing import lost_in, section_format
from past_seriation.formats.writing import write_sheet


def main(arguments: Namespace) -> int:
    sheet, out = inputs.load(arguments).sheet, arguments.out
    inputs.check_not_among(out, arguments)
    warn, form = terminal.Warner(), section_format(arguments.to, out)
    warn(sheet.warnings)
    warn(lost_in(form, sheet))
    write_sheet(out, sheet, form)
    print(f"Wrote {out} ({form.label}).")
    return 0
