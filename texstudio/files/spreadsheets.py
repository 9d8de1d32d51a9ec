"""Tables of names and numbers, as CSV."""

import csv
import io
import re
from collections.abc import Iterable, Sequence

from texstudio.files.atomic import AnyPath, writing

Cell = str | int | float | None

_FORMULA = re.compile(r'(?:^|(?<=[;\t\r\n]))(?=[\s"]*[=+\-@])')


def write_csv(path: AnyPath, header: Sequence[str], rows: Iterable[Sequence[Cell]]) -> None:
    """Write UTF-8. Numbers keep every digit, None is an empty cell, and text never becomes a formula."""
    text = io.StringIO()
    csv.writer(text).writerows(
        [_plain(cell) if isinstance(cell, str) else cell for cell in row] for row in (header, *rows)
    )
    with writing(path) as file:
        file.write(text.getvalue().encode(errors="backslashreplace"))  # a file's name may not be Unicode


def _plain(text: str) -> str:
    """Put an apostrophe, which tells a spreadsheet that text follows, wherever a formula could start.

    Some spreadsheets split cells at semicolons, tabs or line ends, whatever the quotes say.
    """
    return _FORMULA.sub("'", text)
