"""Draw a question: as a numbered list where the terminal is plain, or else with arrow keys."""

import os
import re
import sys
from collections.abc import Sequence
from itertools import groupby
from typing import Any

import click

from mrcli.core.page import printable
from mrcli.interview.talk import Back, Choice, Question
from mrcli.output import terminal
from mrcli.reading.table import squashed

# A numbered list that is longer shows the first few under each heading, until it is searched.
_MOST_SHOWN, _FEWEST_A_HEADING = 40, 6
_LABEL_WIDTH, _MOST_VALUES = 28, 25
_BACK = "<"


def ask(question: Question) -> Any:
    _say()
    if question.page:
        _say(terminal.render(question.page, sys.stderr))
    if _is_plain():
        _say(terminal.aside(f"? {question.text}", "  "))
        return _by_number(question)
    from mrcli.cli import arrow_keys

    _say(click.style(terminal.aside(f"? {question.text}", "  "), bold=True))
    answer = arrow_keys.ask(question, _titles(question.choices, 8))
    _say(terminal.aside(f"  {question.spell(answer)}", "  "))
    return answer


def _is_plain() -> bool:
    # Windows' consoles set no TERM.
    return os.environ.get("TERM", "" if os.name == "posix" else "console") in (
        "",
        "dumb",
        "unknown",
    )


def _say(text: str = "") -> None:
    click.echo(text, err=True, color=True)


def _titles(choices: Sequence[Choice], margin: int) -> list[str]:
    """A line for each, with the details in a column where the labels are short."""
    room, titles = terminal.width_of(sys.stderr) - margin, []
    for _, group in groupby(choices, lambda choice: choice.heading):
        alike = list(group)
        short = [len(x.label) for x in alike if x.detail and len(x.label) <= _LABEL_WIDTH]
        for choice in alike:
            label, detail = printable(choice.label), printable(choice.detail)
            title = f"{label:<{max(short, default=0)}}  {detail}".rstrip()
            if len(title) > room and len(label) > _LABEL_WIDTH and detail:
                title = f"{label}\n{' ' * (margin + 1)}{detail}"
            elif len(title) > room and detail:
                title = f"{title[: room - 3]}..."
            titles.append(title)
    return titles


def _by_number(question: Question) -> Any:
    if question.form == "text":
        while problem := question.problem(text := _typed(f"({_BACK} goes back)")):
            _say(terminal.aside(problem, ""))
        return text
    many, chosen = question.form == "many", question.usual
    if question.example:
        _say(terminal.aside(f"  Choose, or type with commas between: {question.example}.", "  "))
    _show(question, "")
    listed = [x for x in chosen if x in question.choices]
    usual = [_spans([question.choices.index(choice) + 1 for choice in listed])] * bool(listed)
    usual += [x.label for x in chosen if x not in listed]
    usual = usual or ["0"] * bool(question.nothing)
    hint = "Numbers (1,3 or 2-5) or names" if many else "A number or a name"
    hint += f"; a word searches; {_BACK} goes back"
    hint += f" [{printable(','.join(usual))}]" * bool(usual)
    while True:
        text = _typed(hint)
        if question.nothing and (text == "0" or not (text or chosen)):
            return []
        found = _meant(text, question) if text else chosen
        if found and (many or len(found) == 1):
            return [choice.value for choice in found] if many else found[0].value
        if text and not found:
            parts = text.split(",") if question.typed else []
            _show(question, next((x.strip() for x in parts if not _meant(x, question)), text))


def _meant(text: str, question: Question) -> list[Choice]:
    """The choices that some text gives by number, by name or as conditions; or none."""
    text, typed = text.strip(), question.typed or (lambda _: None)
    numbers = _numbers(text, len(question.choices))
    alone = "," not in text or any(text == choice.label for choice in question.choices)
    if not numbers and alone and (choice := typed(text)):
        return [choice]
    # Names are matched without their signs, which would make "day=1,2" day 12.
    if numbers or (not (question.typed and "=" in text) and (numbers := _named(text, question))):
        return [] if 0 in numbers else [question.choices[number - 1] for number in numbers]
    if "," not in text or not question.typed:
        return []
    found: list[Choice] = []
    column = ""
    for part in text.split(","):
        # In "site=A,B", B is a site too.
        more = typed(f"{column}={part}") if column and "=" not in part else None
        if not (meant := [more] if more else _meant(part, question)):
            return []
        found += meant
        column = part.partition("=")[0] if "=" in part else column
    return found


def _typed(hint: str) -> str:
    click.echo(f"{hint}: ", nl=False, err=True)
    line = ""
    try:
        line = sys.stdin.readline()
    finally:
        # After Ctrl-C or Ctrl-D, the shell's prompt needs a line of its own.
        click.echo("", nl=not line.endswith("\n"), err=True)
    if not line:
        raise KeyboardInterrupt
    if line.strip() == _BACK:
        raise Back
    return line.strip()


def _show(question: Question, sought: str) -> None:
    every = list(enumerate(zip(question.choices, _titles(question.choices, 7), strict=True), 1))
    word = sought.casefold().strip("*")
    found = [(n, x, title) for n, (x, title) in every if word in f"{x.label} {x.detail}".casefold()]
    if not found:
        _say(f"Nothing has {printable(sought)!r} in it. Type * to list them all.")
    elif question.nothing and not sought:
        _say(f"{0:>4}. {question.nothing[:1].upper()}{question.nothing[1:]}")
    groups = [(name, list(x)) for name, x in groupby(found, lambda line: line[1].heading)]
    most = len(found)
    if not sought and most > _MOST_SHOWN:
        most = max(_MOST_SHOWN // (2 if question.typed else len(groups)), _FEWEST_A_HEADING)
    chosen = question.usual
    for heading, lines in groups:
        if question.typed and lines[-1][1].label.startswith(f"{heading}="):
            _show_values(heading, [(n, x) for n, x, _ in lines], chosen, whole=bool(sought))
            continue
        if heading:
            _say(f"  {printable(heading)}:")
        shown = [x for i, x in enumerate(lines) if i < most or x[1] in chosen]
        for number, _, title in shown:
            _say(f"{number:>4}. {title}")
        if hidden := len(lines) - len(shown):
            _say(f"      ... and {hidden:,} more: type a word to find one, or * for all")


def _show_values(
    heading: str, numbered: list[tuple[int, Choice]], chosen: list[Choice], *, whole: bool
) -> None:
    """A column's values, several to a line."""
    shown = [x for i, x in enumerate(numbered) if whole or i < _MOST_VALUES or x[1] in chosen]
    cells = [f"[{number}] {x.label.removeprefix(f'{heading}=')}" for number, x in shown]
    cells += [f"({x.detail})" for _, x in shown[:1] if x.detail]
    if hidden := len(numbered) - len(shown):
        cells.append(f"... and {hidden:,} more: type a word to find one")
    lines = [f"  {printable(heading)}:"]
    for cell in map(printable, cells):
        if len(lines[-1]) + len(cell) + 2 > terminal.width_of(sys.stderr):
            lines.append("    ")
        lines[-1] += f"  {cell}"
    _say("\n".join(lines))


def _numbers(text: str, most: int) -> list[int]:
    """Empty if it is no list of the choices' numbers, and so is something to search for."""
    parts = [re.fullmatch(r"(\d{1,6})(?:-(\d{1,6}))?\.?", x) for x in re.split(r"[,\s]+", text)]
    spans = [(int(x[1]), int(x[2] or x[1])) for x in parts if x]
    if len(spans) < len(parts) or any(not first <= last <= most for first, last in spans):
        return []
    return sorted({number for first, last in spans for number in range(first, last + 1)})


def _named(text: str, question: Question) -> list[int]:
    """The numbers of the choices whose labels were typed in full, if they all were."""
    # The guess has the label of its kind, and yields to it.
    places = {choice.label: number for number, choice in enumerate(question.choices, 1)}
    labels = [squashed(label.removeprefix("Each ")) for label in places]
    text = text.removeprefix("Each ")
    for names in ([squashed(text)], list(map(squashed, text.split(",")))):
        if all(name and labels.count(name) == 1 for name in names):
            return sorted({list(places.values())[labels.index(name)] for name in names})
    return []


def _spans(numbers: Sequence[int]) -> str:
    runs = [[n for _, n in run] for _, run in groupby(enumerate(numbers), lambda x: x[1] - x[0])]
    return ",".join(f"{x[0]}-{x[-1]}" if len(x) > 2 else ",".join(map(str, x)) for x in runs)
