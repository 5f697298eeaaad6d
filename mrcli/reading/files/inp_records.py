"""The text of an .inp file to its records, and what it says of its groups."""

import re
from collections import Counter
from typing import NamedTuple

from mrcli.core.errors import DataError
from mrcli.core.wording import quoted

_LABEL = r"(?im)\bglabel[ \t]*\([ \t]*(\d{1,4})[ \t]*\)[ \t]*=([^;\n]*);?"
# What MARK's own output, and the older programs' input, put around the histories.
_COMMAND = r"(?im)^[ \t]*(?:proc|time[ \t]+interval)\b[^;\n]*;?"
_OWN_LABEL = r"(?m)^/\* Group (\d{1,4}): "


class Record(NamedTuple):
    line: int
    # The history, then the numbers.
    fields: list[str]


class Contents(NamedTuple):
    records: list[Record]
    # The groups' names by their numbers, and how many groups the file says that it has.
    labels: dict[int, str]
    groups: int | None


def starts_with_a_record(text: str) -> bool:
    opening = _without_commands(_without_comments(text))
    return bool(re.match(r"\s*[01.]{2,}\s+-?\d[-\d.\s]*;", opening))


def _without_comments(text: str) -> str:
    """Each comment gives way to its line breaks. One that never closes stays."""
    parts, start = [], 0
    while (opens := text.find("/*", start)) >= 0 and (closes := text.find("*/", opens + 2)) >= 0:
        parts += [text[start:opens], " ", "\n" * text.count("\n", opens, closes)]
        start = closes + 2
    return "".join([*parts, text[start:]])


def _without_commands(text: str) -> str:
    return re.sub(_COMMAND, "", re.sub(_LABEL, "", text))


def parse(text: str, name: str) -> Contents:
    whole = re.sub(r"\r\n?", "\n", text)
    text = _without_comments(whole)
    if (opens := text.find("/*")) >= 0:
        line = text.count("\n", 0, opens) + 1
        raise DataError(f"{name}, line {line}: a comment opens and never closes. Add */.")
    labels = {int(number): label.strip() for number, label in re.findall(_LABEL, text)}
    stated = re.search(r"(?i)\bgroups[ \t]*=[ \t]*(\d{1,4})", text)
    groups = int(stated[1]) if stated else max(labels, default=None)
    text = _without_commands(text)
    # RMark also takes commas between the fields. Any other comma may be a decimal mark.
    if re.match(r"\s*[^\s,;]+\s*,", text):
        text = text.replace(",", " ")
    records = _records(text, name)
    # `mr summarize` names every group in a comment, and writes no covariates.
    if re.findall(_OWN_LABEL, whole) == [str(n) for n in range(1, len(records[0].fields))]:
        groups = groups or len(records[0].fields) - 1
    return Contents(records, labels, groups)


def _records(text: str, name: str) -> list[Record]:
    """A record ends at a semicolon. Where semicolons were left out, it ends with its line."""
    by_line = [
        Record(line, fields)
        for line, content in enumerate(text.split("\n"), 1)
        for record in content.split(";")
        if (fields := record.split())
    ]
    if not by_line:
        raise DataError(f"{name} has comments and no capture histories. Add the histories.")
    wrapped = _to_semicolons(text)
    ways = [wrapped, by_line] if len(wrapped) > 1 else [by_line]
    records, odd = min(((way, _odd_ones(way)) for way in ways), key=lambda way: len(way[1]))
    if odd:
        raise DataError(
            f"{name}, line {odd[0].line}: {quoted(' '.join(odd[0].fields))} is not like the other "
            "records. Each needs a history and the same number of counts, as in '0101 1;'."
        )
    return records


def _to_semicolons(text: str) -> list[Record]:
    records, line = [], 1
    for statement in text.split(";"):
        if fields := statement.split():
            records.append(
                Record(line + statement.count("\n", 0, statement.find(fields[0])), fields)
            )
        line += statement.count("\n")
    return records


def _odd_ones(records: list[Record]) -> list[Record]:
    usual = max(Counter(len(record.fields) for record in records).most_common(1)[0][0], 2)
    return [record for record in records if len(record.fields) != usual]
