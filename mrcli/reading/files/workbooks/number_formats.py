"""What a cell shows under one of Excel's number formats, by ECMA-376 part 1, 18.8.31.

Only the codes that can spell a label are followed: digits, fixed text and conditions.
"""

import operator
import re
from collections.abc import Mapping, Sequence
from functools import lru_cache

# Those of 18.8.30 that can spell a number otherwise than it is typed.
_BUILT_IN = {2: "0.00", 3: "#,##0", 4: "#,##0.00"}
_TOKEN = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].|General|.', re.IGNORECASE | re.DOTALL)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=)(-?\d+(?:\.\d+)?)\]")
_COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    "<>": operator.ne,
    ">=": operator.ge,
    ">": operator.gt,
}
_PLACES = ("0", "#", "?")
# Dates, times, percentages and powers of ten.
_NOT_LABELS = frozenset("dDmMyYhHsSeE%")


def of_styles(numbers: Sequence[int], codes: Mapping[int, str]) -> dict[int, str]:
    """The code of each style that can change how a label is spelled, given each style's format."""
    known = {**_BUILT_IN, **codes}
    used = {style: known[number] for style, number in enumerate(numbers) if number in known}
    return {style: code for style, code in used.items() if _can_respell(code)}


def _can_respell(code: str) -> bool:
    return code.casefold() not in ("general", "0", "@") and _NOT_LABELS.isdisjoint(
        _sections(code)[0]
    )


@lru_cache(maxsize=1024)
def _sections(code: str) -> list[list[str]]:
    sections: list[list[str]] = [[]]
    for token in _TOKEN.findall(code):
        if token == ";":
            sections.append([])
        else:
            sections[-1].append(token)
    return sections


def shown_text(text: str, code: str) -> str:
    section = _sections(code)[-1]
    if "@" not in section:
        return text
    return "".join(text if token == "@" else _literal(token) for token in section).strip()


@lru_cache(maxsize=16_384)
def shown_number(number: str, code: str) -> str:
    """`number` is written plainly, as 12 or 1.5. No digit is rounded away."""
    if not re.fullmatch(r"\d+(\.\d+)?", number):
        return number
    tokens = _section_for(float(number), _sections(code))
    if not any(token in _PLACES for token in tokens):
        parts = (number if x.casefold() in ("general", "@") else _literal(x) for x in tokens)
        return "".join(parts).strip()
    whole, _, fraction = number.partition(".")
    point = tokens.index(".") if "." in tokens else len(tokens)
    before, after = tokens[:point], tokens[point + 1 :]
    if "," in before:
        whole = f"{int(whole):,}"
    left = _filled([x for x in before[::-1] if x != ","], whole.lstrip("0")[::-1])[::-1]
    if fraction and not any(token in _PLACES for token in after):
        return number
    right = _filled(after, fraction)
    return "".join([*left, "." * (point < len(tokens)), *right]).strip()


def _section_for(value: float, sections: list[list[str]]) -> list[str]:
    conditions = [next(filter(None, map(_CONDITION.fullmatch, x)), None) for x in sections]
    if not any(conditions):
        return sections[2 if value == 0 and len(sections) > 2 else 0]
    for section, condition in zip(sections, conditions, strict=True):
        if condition is None or _COMPARISONS[condition[1]](value, float(condition[2])):
            return section
    return ["General"]


def _filled(tokens: list[str], digits: str) -> list[str]:
    """Put digits in their places, outward from the point. The last place takes all that remain."""
    parts, left = [], list(digits)
    places = sum(token in _PLACES for token in tokens)
    for token in tokens:
        if token in _PLACES:
            places -= 1
            taken = 1 if places else len(left)
            parts += left[:taken] or ["0" * (token == "0")]
            del left[:taken]
        else:
            parts.append(_literal(token))
    return parts


def _literal(token: str) -> str:
    if token.startswith("[$"):
        return token[2:-1].partition("-")[0]
    # Colours and conditions, and what only spaces the cell out.
    if token[0] in "[_*":
        return ""
    return token[1:-1] if token[0] == '"' else token[-1]
