"""A question as a list to move through, search and tick, drawn by questionary."""

import sys
from collections.abc import Sequence
from typing import Any

import questionary
from prompt_toolkit.application import Application
from prompt_toolkit.filters import Condition, is_done
from prompt_toolkit.key_binding import KeyBindings, KeyPressEvent, merge_key_bindings
from prompt_toolkit.layout import ConditionalContainer, Dimension, HSplit, Layout, Window
from prompt_toolkit.layout.controls import FormattedTextControl
from prompt_toolkit.output import create_output
from questionary.prompts.common import InquirerControl

from mrcli.core.page import printable
from mrcli.interview.talk import Back, Choice, Question

_STYLE = questionary.Style([("selected", "noreverse bold"), ("separator", "fg:ansicyan")])
# The lines that a list leaves for the question, the hints and the search; and for counts above.
_SPARE_LINES, _SPARE_FOR_COUNTS, _FEWEST_LINES = 8, 5, 8
_KEYS = "type to search, Esc goes back"


def ask(question: Question, titles: Sequence[str]) -> Any:
    settings = {"qmark": "", "style": _STYLE, "erase_when_done": True}
    settings["output"] = create_output(sys.stderr)
    keys = KeyBindings()
    keys.add("escape", eager=True)(lambda event: event.app.exit(exception=Back()))
    if question.form == "text":
        prompt = _text(question, settings)
    else:
        prompt = _list(question, titles, settings)
        _fit(question, prompt.application, keys)
    application = prompt.application
    # Of two bindings of a key, the later stands.
    application.key_bindings = merge_key_bindings([application.key_bindings or keys, keys])
    try:
        answer = prompt.unsafe_ask()
    except EOFError:
        raise KeyboardInterrupt from None
    return answer.strip() if question.form == "text" else _values(question, answer)


def _values(question: Question, places: Any) -> Any:
    if question.form == "one":
        return question.choices[places].value
    return [
        *(question.choices[place].value for place in sorted(x for x in places if type(x) is int)),
        *(typed for typed in places if type(typed) is not int),
    ]


def _text(question: Question, settings: dict[str, Any]) -> questionary.Question:
    return questionary.text(
        "(Esc goes back)",
        default=question.default or "",
        validate=lambda text: printable(question.problem(text.strip()) or "") or True,
        validate_while_typing=False,
        **settings,
    )


def _list(question: Question, titles: Sequence[str], more: dict[str, Any]) -> questionary.Question:
    many, usual = question.form == "many", question.usual
    lines: list[questionary.Choice] = []
    heading, start = "", None
    for place, (choice, title) in enumerate(zip(question.choices, titles, strict=True)):
        if choice.heading not in ("", heading):
            lines.append(questionary.Separator(printable(heading := choice.heading) + ":"))
        lines.append(questionary.Choice(f" {title}", place, checked=many and choice in usual))
        start = lines[-1] if choice in usual[:1] else start
    settings: dict[str, Any] = more | {"use_search_filter": True, "use_jk_keys": False}
    if many:
        instruction = f"(Space ticks or unticks, Enter when done, {_KEYS})"
        return questionary.checkbox("", lines, instruction=instruction, **settings)
    instruction = f"(Arrows move, Enter chooses, {_KEYS})"
    return questionary.select("", lines, start, instruction=instruction, **settings)


def _fit(question: Question, application: Application[Any], keys: KeyBindings) -> None:
    """Keep the question on the screen, and say under the list what is ticked out of sight."""
    layout = application.layout
    window = next(x for x in layout.find_all_windows() if isinstance(x.content, InquirerControl))
    control = window.content
    assert isinstance(control, InquirerControl)
    # A typed condition has no line, so its value stands among the ticked places.
    control.selected_options += [x.value for x in question.usual if x not in question.choices]
    spare = (
        _SPARE_LINES
        + 2 * bool(question.example)
        + _SPARE_FOR_COUNTS * (not question.topic and bool(question.page))
    )
    height = max(application.output.get_size().rows - spare, _FEWEST_LINES)
    window.height, window.dont_extend_height = Dimension(max=height), Condition(lambda: True)

    def footer() -> str:
        lines = [f"  ({len(question.choices)} choices: the list scrolls)"]
        lines *= len(control.filtered_choices) > height
        if _finds_nothing(control):
            lines = ["  Nothing has that in it. Backspace shortens the search."]
        if typed := _condition(question, control):
            lines = [f"  Enter ticks or unticks {printable(typed.label)}"]
        elif question.example:
            lines.append(f"  You can also type {printable(question.example)}; then Enter.")
        if question.form == "many":
            ticked = printable(question.spell(_values(question, control.selected_options)))
            lines.append(
                f"  {'Ticked' if control.selected_options else 'Nothing ticked'}: {ticked}"
            )
        return "\n".join(line.rstrip(": ") for line in lines)

    below = Window(FormattedTextControl(footer), dont_extend_height=True, wrap_lines=True)
    whole = HSplit([layout.container, ConditionalContainer(below, ~is_done)])
    application.layout = Layout(whole, layout.current_window)
    if question.form == "many":
        _bind_ticking(question, control, keys)
    else:
        keys.add(" ", eager=True)(lambda _: _search_on(control))
    # A search that finds nothing shows the whole list, whose first line nobody meant.
    in_vain = Condition(lambda: _finds_nothing(control))
    for key in ("enter", " "):
        keys.add(key, eager=True, filter=in_vain)(lambda _: None)
    keys.add(" ", eager=True, filter=Condition(lambda: _goes_on(question, control)))(
        lambda _: _search_on(control)
    )

    @keys.add("enter", eager=True, filter=Condition(lambda: bool(_condition(question, control))))
    def tick_condition(_: KeyPressEvent) -> None:
        typed, ticked = _condition(question, control), control.selected_options
        assert typed is not None
        places = (i for i, choice in enumerate(question.choices) if choice.value == typed.value)
        place = next(places, typed.value)
        (ticked.remove if place in ticked else ticked.append)(place)
        control.search_filter = None
        control.pointed_at = next(i for i, x in enumerate(control.choices) if not x.disabled)


def _goes_on(question: Question, control: InquirerControl) -> bool:
    """Whether a space belongs to the header or the value that is being typed."""
    sought = f"{control.search_filter or ''} ".casefold()
    begun = any(x.label.casefold().startswith(sought) for x in question.choices)
    return bool(question.typed) and (begun or ("=" in sought and _finds_nothing(control)))


def _condition(question: Question, control: InquirerControl) -> Choice | None:
    return question.typed(control.search_filter or "") if question.typed else None


def _finds_nothing(control: InquirerControl) -> bool:
    # Asking for the choices runs the search, which keys typed ahead of the screen have not.
    return bool(control.search_filter and control.filtered_choices and not control.found_in_search)


def _search_on(control: InquirerControl) -> None:
    """Where nothing is ticked, a space belongs to the words that are sought."""
    if control.search_filter:
        control.search_filter, control.pointed_at = f"{control.search_filter} ", 0


def _bind_ticking(question: Question, control: InquirerControl, keys: KeyBindings) -> None:
    ticked = control.selected_options

    def point_and_end_search() -> int:
        choice = control.get_pointed_at()
        control.search_filter, control.pointed_at = None, control.choices.index(choice)
        return int(choice.value or 0)

    @keys.add(" ", eager=True)
    def toggle(_: KeyPressEvent) -> None:
        place = point_and_end_search()
        (ticked.remove if place in ticked else ticked.append)(place)

    @keys.add("enter", eager=True)
    def finish(event: KeyPressEvent) -> None:
        """Someone who searches, or must choose, means the line that is pointed at."""
        searching = bool(control.search_filter)
        if (searching or not (ticked or question.nothing)) and (
            place := point_and_end_search()
        ) not in ticked:
            ticked.append(place)
        if not searching:
            event.app.exit(result=list(ticked))
