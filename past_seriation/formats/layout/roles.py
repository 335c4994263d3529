"""Telling taxa from the ids, measurements, totals and notes that stand beside them."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from past_seriation.data.sheet.sheet import Role
from past_seriation.formats.layout import block_rules, date_rules, heading_rules
from past_seriation.formats.layout.body import Body
from past_seriation.formats.layout.columns import column_facts
from past_seriation.formats.layout.findings import Finding, Strength, decided, role_of
from past_seriation.formats.progress import NO_PROGRESS, ProgressMonitor

_MOST_ROUNDS = 4


def find_roles(
    body: Body,
    chosen: Mapping[int, Role],
    sites: NDArray[np.bool_],
    progress: ProgressMonitor = NO_PROGRESS,
) -> dict[int, Finding]:
    """What decides each column that is not plainly a taxon. The user's choices come first."""
    columns = column_facts(body, sites, progress)
    found = [Finding(at, role, Strength.CHOSEN) for at, role in chosen.items()]
    found += date_rules.dates(body.headings, body.column, body.corner)
    found += [one for rule in heading_rules.RULES for one in rule(body, columns)]
    hints: list[Finding] = []
    # Leaving a column out changes the block that the others are held against.
    for _ in range(_MOST_ROUNDS):
        best = decided(found)
        taxa = [at for at in range(len(columns)) if role_of(best.get(at)) is Role.TAXON]
        # Where negative numbers are the rule, there is no block of finds.
        if not sites.any() or 2 * sum(columns[at].has_negatives for at in taxa) >= len(taxa):
            break
        block = block_rules.Block(body, columns, sites, taxa)
        new = [one for rule in block_rules.RULES for one in rule(block)]
        hints = [one for one in new if not one.strength]
        found += [one for one in new if one.strength]
        best = decided(found)
        if all(role_of(best.get(at)) is Role.TAXON for at in taxa):
            break
    return decided([*hints, *found])
