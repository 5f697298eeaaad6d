"""Options and commands in words, for a report's readers, who have no command line before them."""

from collections.abc import Mapping
from typing import Any

# Each option's name in words, and what giving it does. {0} is its value; of a pair such as
# ROLE=NAME, {0} is the key and {1} the value.
_OPTIONS = {
    "bin": ("the size classes", "in classes of {0} that begin at {1}"),
    "bootstrap": ("the bootstrap", "with the {0} bootstrap"),
    "by": ("the grouping", "separately for each {0}"),
    "col": ("the choice of columns", "with {1} read as the {0} column"),
    "covariate": ("the covariates", "allowing catchability to depend on {0}"),
    "date_format": ("the date format", "with the dates read as {0}"),
    "encoding": ("the text encoding", "with the text read as {0}"),
    "heterogeneity": (
        "the assumed variation in catchability",
        "assuming that catchability varies with a coefficient of variation of {0}",
    ),
    "inp_groups": ("the number of groups", "with the number of groups taken as {0}"),
    "interval": ("the interval", "with the {0} interval"),
    "layout": ("the table's layout", "with the table read in the {0} layout"),
    "level": ("the confidence level", "at a confidence level of {0}"),
    "method": ("the estimator", "with the {0} estimator"),
    "models": ("the choice of models", "with only {0}"),
    "n_guess": ("the guess at the population's size", "for a population of about {0}"),
    "odds_ratio": ("the assumed odds ratio", "assuming an odds ratio of {0} between the lists"),
    "per": ("the length or area", "as a density per {0}"),
    "reps": ("the number of replicates", "with {0} replicates"),
    "seed": ("the random seed", "with the random seed {0}"),
    "terms": ("the number of terms", "with {0} terms of the series"),
    "marked": ("the number marked", "with {0} marked"),
    "caught": ("the number caught", "with {0} caught"),
    "recaptured": ("the number recaptured", "with {0} recaptured"),
    "sheet": ("the choice of sheet", "on sheet {0}"),
    "strata": ("the strata", "with {0} as the strata"),
    "tag_loss": ("the assumed loss of tags", "assuming a tag loss of {0}"),
    "visit_by": ("the merging of dates", "with each {0} as one visit"),
    "where": ("the choice of rows", "on only the rows where {0} is {1}"),
    "yes": ("the values that mean yes", "with {1} taken to mean {0}"),
    "all": ("the comparison of methods", "with every method side by side"),
    "histories": ("the capture histories", "as capture histories"),
    "loglinear": ("the log-linear models", "with log-linear models, which let the lists interact"),
    "open": ("the open-population model", "with a model that lets animals arrive and leave"),
    "suggest": ("the list of readings", "listing the other ways to read the table"),
    "total": ("the total", "with a total over the groups"),
    "transpose": ("the turned table", "with rows as visits and columns as animals"),
    "with_replacement": ("counting with replacement", "letting an animal count twice on a visit"),
}
_COMMANDS = {
    None: "repeat the analysis",
    "check": "test the assumptions",
    "ci": "compare the intervals",
    "dispersal": "work out the bias that movement would cause",
    "estimate": "estimate the population's size",
    "models": "compare models of capture",
    "plan": "work out the catch that a study would need",
    "report": "write a report",
    "summarize": "look at the counts as they were read",
}
# These hold the user's own words, which stand in quotes.
_QUOTED = ("bin", "by", "col", "covariate", "sheet", "strata", "where", "yes")
# Beside other options, these only keep the reading as it is, which a report's readers assume.
_PINNING = {"layout", "col", "yes"}


def action(command: str | None, options: Mapping[str, Any]) -> str:
    """For example "repeat the analysis separately for each 'site'"."""
    if options.get("suggest"):
        return "list the ways in which the table can be read"
    verb = _COMMANDS.get(command, "simulate such a study")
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
    return _OPTIONS[name][0] if name in _OPTIONS else f"the {name.replace('_', ' ')} setting"


def _phrases(name: str, value: Any) -> list[str]:
    template = _OPTIONS[name][1] if name in _OPTIONS else f"with {_noun(name)} at {{0}}"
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
    if name in _QUOTED:
        texts = [
            repr(x) if isinstance(x, str) else text for x, text in zip(parts, texts, strict=True)
        ]
    return _series(texts, conjunction)


def _series(items: list[str], conjunction: str) -> str:
    if len(items) < 2:
        return "".join(items)
    return f"{', '.join(items[:-1])} {conjunction} {items[-1]}"
