"""`past-seriation simulate`"""

from argparse import Namespace
from pathlib import Path

from past_seriation.cli.terminal import Warner
from past_seriation.data.finds.simulate import simulate
from past_seriation.formats.writing import format_for, losses, write_sheet


def main(arguments: Namespace) -> int:
    file_format = format_for(arguments.out)
    sheet = simulate(**{k: v for k, v in vars(arguments).items() if k not in ("command", "out")})
    # What even a plain table loses, the reader restores.
    harmless = losses(sheet, format_for(Path("table.tsv")))
    Warner()(f"Not saved: {loss}" for loss in losses(sheet, file_format) if loss not in harmless)
    write_sheet(arguments.out, sheet, file_format)
    print(f"Wrote {len(sheet.rows):,} sites to {arguments.out}.")
    return 0
