"""The largest inputs accepted. Beyond them a file is refused before it fills the memory."""

from capacitylab.errors import InputError

MAX_ROWS = 250_000
MAX_COLUMNS = 1_000
MAX_CELLS = 100_000_000
MAX_FILE_BYTES = 1_000_000_000
MAX_UNPACKED_BYTES = 500_000_000
MAX_EXPRESSION_LENGTH = 2_000
MAX_EXPRESSION_DEPTH = 50

# Titles, headers and notes do not count towards the limits on rows and cells.
SPARE_ROWS = 100


def check_shape(source: str, rows: int, columns: int) -> None:
    """Refuse a sheet that reaches this far, counting from its first cell."""
    if rows > MAX_ROWS + SPARE_ROWS:
        excess = f"{MAX_ROWS:,} rows"
    elif columns > MAX_COLUMNS:
        excess = f"{MAX_COLUMNS:,} columns"
    elif (rows - SPARE_ROWS) * columns > MAX_CELLS:
        excess = f"{MAX_CELLS:,} cells"
    else:
        return
    raise InputError(
        f"{source} goes beyond the limit of {excess}. "
        "Delete what is not needed, including stray cells far from the table, or split the file."
    )
