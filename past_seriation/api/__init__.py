"""The public API, which `past_seriation` exports. Whatever is released here must keep working."""

from past_seriation.api.data import Data, from_array, read
from past_seriation.api.project import SavedProject, open_project
from past_seriation.api.result import Result, seriate

__all__ = ["Data", "Result", "SavedProject", "from_array", "open_project", "read", "seriate"]
