"""Reads a workbook on standard input and prints its sheets as JSON. It runs as a script, in a process of its own.

A few bytes of a workbook can declare billions of cells, and the native reader answers by allocating them or aborting.
Here that costs only this process, whose memory is capped. It imports nothing of the package, so that it starts fast.
"""

import contextlib
import datetime
import io
import json
import sys
import zipfile
from typing import Any

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

_NO_VALUE = (b' t="e"', b"</f></c>", b"</f><v/>", b"</f><v />", b"</f><v></v>", b'value-type="error"')


def _cell(value: Any) -> Any:
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, datetime.time):
        value = datetime.timedelta(
            hours=value.hour, minutes=value.minute, seconds=value.second + value.microsecond / 1e6
        )
    if isinstance(value, datetime.timedelta):
        minutes, milliseconds = divmod(round(value.total_seconds() * 1000), 60_000)
        return f"{minutes // 60}:{minutes % 60:02}:{milliseconds / 1000:06.3f}".removesuffix(".000")
    return value.isoformat() if isinstance(value, datetime.date) else value


def _read(data: bytes, wanted: str, most_cells: int) -> dict[str, Any]:
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    listed = [each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
    sheets, hidden = [], []
    for each in listed:
        if wanted and "".join(each.name.casefold().split()) != "".join(wanted.casefold().split()):
            continue
        if not wanted and each.visible != SheetVisibleEnum.Visible:
            hidden.append(each.name)
            continue
        sheet = book.get_sheet_by_name(each.name)
        most_cells -= sheet.height * sheet.width
        if most_cells < 0:
            raise MemoryError
        rows = [list(map(_cell, row)) for row in sheet.to_python()]
        sheets.append({"name": each.name, "start": sheet.start, "rows": rows, "merged": sheet.merged_cell_ranges})
    names = [each.name for each in listed]
    return {"sheets": sheets, "names": names, "hidden": hidden, "hides_errors": _hides_errors(data)}


def _hides_errors(data: bytes) -> bool:
    """Calamine gives a formula with an error or no value as an empty cell. In an .xls file there is no telling."""
    if not data.startswith(b"PK"):
        return True
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = (archive.read(name) for name in archive.namelist() if "worksheets/" in name or name == "content.xml")
        return any(mark in part for part in parts for mark in _NO_VALUE)


def main() -> None:
    request = json.loads(sys.stdin.buffer.readline())
    # Windows has no such limit, and macOS may refuse it.
    with contextlib.suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (request["memory"], request["memory"]))
    try:
        reply = json.dumps(_read(sys.stdin.buffer.read(), request["sheet"], request["cells"]))
    except MemoryError:
        reply = '{"error": "size"}'
    except PasswordError:
        reply = '{"error": "password"}'
    sys.stdout.write(reply)


if __name__ == "__main__":
    main()
