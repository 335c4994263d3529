"""The largest table that the program takes in."""

from past_seriation.errors import InputError

MAX_ROWS = 1_048_576
MAX_COLUMNS = 20_000
MAX_CELLS = 50_000_000


def check_size(rows: int, columns: int, subject: str, advice: str) -> None:
    """Refuse a size before memory is spent on it. `subject` runs on: "The list would make"."""
    if rows > MAX_ROWS or columns > MAX_COLUMNS or rows * columns > MAX_CELLS:
        raise InputError(
            f"{subject} {rows:,} rows × {columns:,} columns. The limits are {MAX_ROWS:,} rows, "
            f"{MAX_COLUMNS:,} columns and {MAX_CELLS:,} cells. {advice}"
        )
