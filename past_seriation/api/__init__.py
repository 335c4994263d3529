"""The public API, which `past_seriation` exports. Whatever is released here must keep working."""

from past_seriation.api.data import Data, from_array, read
from past_seriation.api.project import SavedProject, open_project
from past_seriation.api.result import Result, seriate
from past_seriation.api.sections import range_ends, save_sections, score_solution

__all__ = [
    "Data",
    "Result",
    "SavedProject",
    "from_array",
    "open_project",
    "range_ends",
    "read",
    "save_sections",
    "score_solution",
    "seriate",
]
