"""`past-seriation sensitivity`"""

from argparse import Namespace

from past_seriation import sensitivity
from past_seriation.cli import INTERRUPTED, inputs, terminal
from past_seriation.data.finds.prepare import prepare
from past_seriation.report import run_tables, writing


def main(arguments: Namespace) -> int:
    sheet, settings, _ = inputs.load(arguments)
    warn = terminal.Warner()
    warn(sheet.warnings)
    warn(prepare(sheet, settings).warnings)
    writing.make_folder(arguments.out, inputs.files(arguments), ("sensitivity.tsv", "orders.tsv"))
    name = arguments.vary.replace("-", "_")
    values = arguments.values or sensitivity.sweeps()[name][2].suggested
    with terminal.stoppable_run() as (on_progress, stop):
        found = sensitivity.run(sheet, settings, name, values, on_progress, stop)
    masses = run_tables.sensitivity_table(found)
    for table in (masses, run_tables.sensitivity_orders(found)):
        writing.write_table(arguments.out / f"{table.key}.tsv", table)
    unsettled = (row.value for row in found.rows if not row.converged)
    warn(f"The run with {arguments.vary} {value:g} has not converged." for value in unsettled)
    print("".join(f"{heading:>15}" for heading in masses.headings))
    for row in range(masses.shape[0]):
        print("".join(f"{field.text(row):>15}" for field in masses.fields))
    return INTERRUPTED if len(found.rows) < len(values) else 0
