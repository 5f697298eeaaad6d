"""Single cells: typed values as text, spreadsheets' error values, and ditto marks."""

import datetime
import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from mrcli.core.notices import Notice, note, warning
from mrcli.core.wording import plural, quoted
from mrcli.reading.table import Column, Table, composed

# Stands in a cell whose formula was never worked out, as when a script wrote the workbook.
UNSAVED = "#formula with no saved value"
# The roles whose cells name or describe something, and are never added up as animals.
LABEL_ROLES = ("tag", "visit", "group", "covariate", "effort", "stratum")
_NOT_AVAILABLE = "#N/A"
# Excel's in any language, such as #DIV/0!, #NAME? and #WERT!; then LibreOffice's.
_ERROR = rf"#N/?[ADV]|#[¡¿]?[^\W\d_a-z]{{3,}}(?:/0|_DATA)?[!?]|#{{3,}}|Err:\d{{3}}|{UNSAVED}"
# A spreadsheet shows this many digits. Beyond them a float holds only the noise of arithmetic.
_DIGITS = 15
_NOISY = r"-?[0-9]+\.(?:0{8,}|9{8,})[0-9]{0,3}"
_PROTECTED = r"""(?m)^="(.*)"$|^'([=+\-@0＝＋－＠].*)$"""
_PROTECTED_PART = r"""([;\t\n][ "]*)'(?=[=+\-@＝＋－＠])"""
_DITTOS = frozenset(['"', "”", "“", "〃", "″", '-"-', '- " -', "ditto", "Ditto", "DITTO"])


def cell_text(value: Any) -> str:
    """A typed cell as a CSV file would spell it."""
    if isinstance(value, str):
        return value
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float):
        if not value.is_integer():
            value = float(f"{value:.{_DIGITS}g}")
        if value.is_integer():
            # Past 15 digits a spreadsheet has rounded the number; the spelling lets that be seen.
            return str(int(value)) if abs(value) < 10**_DIGITS else f"{value:.14E}"
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    return str(value)


def cleaned(column: Column) -> Column:
    """Trim the cells, spell accents one way, undo what keeps text from a spreadsheet, and round."""
    labels = list(map(str.strip, column.levels))
    joined = "\n".join(labels)
    if not joined.isascii():
        labels = list(map(composed, labels))
    if "'" in joined or '="' in joined:
        whole, part = re.compile(_PROTECTED), re.compile(_PROTECTED_PART)
        labels = [whole.sub(r"\1\2", part.sub(r"\1", label)) for label in labels]
    if (".00000000" in joined or ".99999999" in joined) and re.search(f"(?m)^{_NOISY}$", joined):
        labels = list(map(_without_noise, labels))
    return column.relabelled(labels)


def _without_noise(text: str) -> str:
    """7.000000000000001 is 7. A PIT tag such as 900.000000000001 has only 15 digits, and stays."""
    if len(text.lstrip("-0")) > _DIGITS + 1 and re.fullmatch(_NOISY, text):
        return cell_text(float(text))
    return text


def is_error(text: str) -> bool:
    return text[:1] in "#E" and bool(re.fullmatch(_ERROR, text))


def _errors(column: Column) -> list[str]:
    text = column.level_lines
    return list(filter(is_error, column.levels)) if "\n#" in text or "\nErr:" in text else []


def without_rows_of_errors(table: Table) -> Table:
    """Formulas that were filled down past the data leave rows with nothing but errors."""
    errors = {column: column.rows_with(_errors(column)) for column in table.columns}
    alone = np.any(list(errors.values()), axis=0) if errors else np.zeros(len(table), bool)
    for column, rows in errors.items() if alone.any() else ():
        alone &= rows | ~column.filled
    if len(errors) < 2 or not alone.any() or alone.all():
        return table
    message = f"Set aside {table.line_list(np.flatnonzero(alone))}, with nothing but error values."
    if 2 * sum(bool((rows & alone).any()) for rows in errors.values()) > len(errors):
        remedy = "If those rows were data, the counts are too low: mend the formulas."
        table.notices.append(warning("error-cells", f"{message} {remedy}"))
    else:
        table.notices.append(note("set-aside", message))
    return table.take(~alone)


def with_dittos_filled(table: Table) -> Table:
    columns = []
    for column in table.columns:
        dittos = column.rows_with(_DITTOS.intersection(column.levels))
        if dittos.any() and not dittos[0]:
            lines = table.line_list(np.flatnonzero(dittos))
            message = f"Ditto marks in {column.name!r} repeat the value above them: {lines}."
            table.notices.append(note("ditto", message))
            column = column.take(np.flatnonzero(~dittos)[(~dittos).cumsum() - 1])
        columns.append(column)
    return replace(table, columns=columns)


def error_notices(table: Table, roles: Mapping[Column, str]) -> list[Notice]:
    """Refuse an error value in a column that the counts rest on, and tell of any other.

    #N/A is how spreadsheets write a missing value, so it is read as a blank, with a warning.
    """
    notices = []
    for column in table.columns:
        role = roles.get(column)
        if column.merged and role and role not in (*LABEL_ROLES, "release stratum"):
            message = (
                f"A merged cell in {column.name!r} was counted on each row that it spans. If its "
                "number is for those rows together, the counts are too high: unmerge it."
            )
            notices.append(warning("merged-cells", message))
        if not (errors := _errors(column)):
            continue
        broken = column.rows_with(set(errors) - {_NOT_AVAILABLE})
        if role and broken.any():
            row = broken.argmax()
            raise table.error(row, column, _cause(column[row], int(broken.sum())))
        rows = np.flatnonzero(column.rows_with(errors))
        found = f"{column.name!r} has {quoted(column[rows[0]])} on {table.line_list(rows)}"
        if not role:
            notices.append(note("error-cells", f"{found}. No count rests on that column."))
        elif role != "tag":
            consequence = "which was read as a blank. If that hides a capture, the counts are off"
            notices.append(warning("error-cells", f"{found}, {consequence}: fill in the value."))
    return notices


def still_true(notices: list[Notice], table: Table) -> list[Notice]:
    """Without the warning of hidden rows, once all of them have been left out."""
    if not table.hidden_lines or np.isin(table.lines, table.hidden_lines).any():
        return notices
    return [notice for notice in notices if notice.code != "hidden-rows"]


def _cause(text: str, count: int) -> str:
    more = f", as do {plural(count - 1, 'more cell')}" * (count > 1)
    if text == UNSAVED:
        return (
            f"the cell holds a formula with no saved value{more}. Open the workbook in a "
            "spreadsheet program, let it recalculate, and save it."
        )
    return f"the cell holds the error {quoted(text)}{more}. Mend the formula, or type the value."
