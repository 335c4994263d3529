"""Everything that the user would be sorry to lose."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from past_seriation.data.sheet.sheet import Sheet
from past_seriation.posterior.ordering import Ordering
from past_seriation.settings import Settings


@dataclass(frozen=True, eq=False)
class Run:
    name: str
    #: The sheet as it was when the run began.
    sheet: Sheet
    ordering: Ordering


@dataclass(frozen=True, eq=False)
class Project:
    sheet: Sheet = field(default_factory=Sheet)
    #: For the next run. They include the older/younger pairs.
    settings: Settings = field(default_factory=Settings)
    #: Oldest first.
    runs: tuple[Run, ...] = ()
    #: By figure, as plain JSON values.
    graph_settings: Mapping[str, Any] = field(default_factory=dict)
