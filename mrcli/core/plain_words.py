"""Options and commands in words, for a report's readers, who have no command line before them."""

from collections.abc import Mapping
from typing import Any

from mrcli.core.options import described
from mrcli.core.terms import word

_COMMANDS = {
    None: "repeat the analysis",
    "check": "test the assumptions",
    "ci": "compare the intervals",
    "compare": "compare the sizes",
    "dispersal": "work out the bias that movement would cause",
    "estimate": "estimate the population's size",
    "models": "compare models of capture",
    "plan": "work out the catch that a study would need",
    "report": "write a report",
    "summarize": "look at the counts as they were read",
}
# Beside other options, these only keep the reading as it is, which a report's readers assume.
_PINNING = {"layout", "col", "yes"}


def action(command: str | None, options: Mapping[str, Any]) -> str:
    """For example "repeat the analysis separately for each 'site'"."""
    if options.get("suggest"):
        return "list the ways in which the table can be read"
    verb = word(_COMMANDS.get(command, "simulate such a study"))
    if "layout" in options and options.keys() - _PINNING:
        options = {name: value for name, value in options.items() if name not in _PINNING}
    phrases = [phrase for name, value in options.items() for phrase in _phrases(name, value)]
    return f"{verb} {_series(phrases, 'and')}".strip()


def command_named(command: str) -> str:
    return "the comparison of models" if command == "models" else f"the {command} analysis"


def named(options: Mapping[str, Any]) -> str:
    """Options as nouns, to stand in a sentence: "the estimator (chapman)"."""
    nouns = []
    for name, value in options.items():
        if isinstance(value, Mapping):
            value = [f"{key}: {_words(name, part)}" for key, part in value.items()]
            nouns.append(f"{_noun(name)} ({'; '.join(value)})")
        else:
            bare = value is ... or value is True
            nouns.append(_noun(name) if bare else f"{_noun(name)} ({_words(name, value)})")
    return _series(nouns, "and")


def _noun(name: str) -> str:
    option = described(name)
    return option.noun if option else f"the {name.replace('_', ' ')} setting"


def _phrases(name: str, value: Any) -> list[str]:
    option = described(name)
    template = option.effect if option else f"with {_noun(name)} at {{0}}"
    if isinstance(value, Mapping):
        return [_pair(name, template, key, part) for key, part in value.items()]
    if (value is ... or value is True) and "{0}" in template:
        return [f"changing {_noun(name)}"]
    if name == "method" and value == "unequal":
        return ["allowing for unequal catchability"]
    return [] if value is None or value is False else [template.format(_words(name, value))]


def _pair(name: str, template: str, key: str, value: Any) -> str:
    if name == "col" and key == "ignore":
        return f"without {_words(name, value)}"
    if name == "where" and key.endswith("!"):
        return f"without the rows where {key[:-1]!r} is {_words(name, value, 'or')}"
    key = key.replace("_", " ") if name in ("col", "yes") else repr(key)
    return template.format(key, _words(name, value, "or" if name == "where" else "and"))


def _words(name: str, value: Any, conjunction: str = "and") -> str:
    parts = value if isinstance(value, list | tuple) else [value]
    texts = [f"{x:,.12g}" if isinstance(x, float) else str(x) for x in parts]
    if (option := described(name)) and option.quoted:
        texts = [
            (repr(x) if x else "blank") if isinstance(x, str) else text
            for x, text in zip(parts, texts, strict=True)
        ]
    return _series(texts, conjunction)


def _series(items: list[str], conjunction: str) -> str:
    if len(items) < 2:
        return "".join(items)
    return f"{', '.join(items[:-1])} {conjunction} {items[-1]}"
