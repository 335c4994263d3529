"""`past-seriation score`"""

import json
from argparse import Namespace

from past_seriation import analysis
from past_seriation.cli import inputs, terminal


def main(arguments: Namespace) -> int:
    sheet, settings, _ = inputs.load(arguments)
    terminal.Warner()(sheet.warnings)
    scored = analysis.score(sheet, settings, arguments.solution)
    if arguments.json:
        print(json.dumps(scored.facts, indent=2, ensure_ascii=False))
    else:
        print("\n".join([scored.headline, *scored.faults]))
    return 0
