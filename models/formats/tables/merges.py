"""Merged cells. A workbook stores the value once, and shows it in every cell that is covered."""

import re
from bisect import bisect_left, bisect_right

from deap_fuzzy.models.formats.tables.grid import Cell, Repeated, Row, Unreadable, cell_at
from deap_fuzzy.models.parsing import limits

_MERGE = re.compile(rb"""mergeCell\s+ref=["']([A-Z]+\d+:[A-Z]+\d+)["']""")


def _is_caption(cells: list[Cell]) -> bool:
    """A row of one text is a title or a note, however far it is stretched."""
    filled = [cell for cell in cells if cell != ""]
    return len(filled) == 1 and isinstance(filled[0], str)


def fill_merged(rows: list[Row], sheet_xml: bytes) -> None:
    """Repeat each merged value. Rows and columns with nothing of their own stay empty."""
    from openpyxl.utils.cell import column_index_from_string, coordinate_from_string

    areas = [area.decode() for area in _MERGE.findall(sheet_xml)]
    if not areas:
        return
    numbers = [number for number, _ in rows]
    used = sorted({column for _, cells in rows for column, cell in enumerate(cells) if cell != ""})
    limits.require_within("cells", len(rows) * (max(used, default=0) + 1), limits.TABLE_CELLS)
    captions = {number for number, cells in rows if _is_caption(cells)}
    filled = 0
    for area in areas:
        (first, top), (last, bottom) = map(coordinate_from_string, area.split(":"))
        left, right = column_index_from_string(first) - 1, column_index_from_string(last) - 1
        covered = rows[bisect_left(numbers, top) : bisect_right(numbers, bottom)]
        value = cell_at(covered[0], left) if covered and covered[0][0] == top else ""
        if value == "" or (top in captions and right > left):
            continue
        columns = used[bisect_left(used, left) : bisect_right(used, right)]
        filled += len(covered) * len(columns)
        limits.require_within("merged cells", filled, limits.NON_ZEROS)
        copy = Repeated(value) if isinstance(value, str) else value
        hidden = Unreadable(f"the merged cell {area} hides another value here; unmerge it")
        for _, cells in covered:
            cells += [""] * (columns[-1] + 1 - len(cells))
            for column in columns:
                if cells[column] == "":
                    cells[column] = copy
                elif cells[column] != value:
                    cells[column] = hidden
