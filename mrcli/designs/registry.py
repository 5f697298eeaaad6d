"""Every approach, and when it applies. A module loads only when a study needs it."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from importlib import import_module
from typing import Any

from mrcli.core.captures import UNKNOWN, Captures
from mrcli.core.errors import DataError
from mrcli.core.notices import Notice
from mrcli.core.remedies import spelled
from mrcli.core.request import Request
from mrcli.core.study import Study
from mrcli.designs.protocol import Answer, Approach

HOMES = {"open_population": "jolly_seber", "single_list": "one_list"}


def _never(*_: object) -> bool:
    return False


@dataclass(frozen=True)
class Entry:
    # Its module here, in `output/approaches` and in `output/plots`.
    name: str
    methods: tuple[str, ...]
    # What it needs, as an error tells someone who names its method without that.
    needs: str
    # The keyword that asks for it, and whether that was given.
    option: str | None = None
    asked: Callable[[Study, Request], bool] = _never
    # Whether it has checks or advice for a study's captures, asked for or not.
    bears_on: Callable[[Captures], bool] = _never
    # Whether it takes the usual estimate's place, where no other was asked for.
    unasked: Callable[[Study], bool] = _never
    # Whether what it allows for makes the histories wrong, and with them the unequal answer.
    spoils_histories: Callable[[Study, Request], bool] = _never

    @property
    def approach(self) -> Approach:
        home = HOMES.get(self.name, self.name)
        return import_module(
            f"mrcli.designs.{home}.{'checks' if self.name == 'covariates' else 'answer'}"
        ).APPROACH


def _tag_loss_asked(study: Study, request: Request) -> bool:
    return request.tag_loss is not None or request.method == "tag-loss"


def _has_double_tags(study: Study) -> bool:
    if study.captures is None or study.captures.tags_held is None:
        return False
    return bool(import_module("mrcli.designs.tag_loss.answer").shows_loss(study))


def _strata_asked(study: Study, request: Request) -> bool:
    """With another method, the strata are only tested."""
    return bool(study.captures and study.captures.stratum) and request.method in (None, "darroch")


def _partly_tagged(captures: Captures) -> bool:
    return bool(captures.animal.min(initial=0) == UNKNOWN < captures.animal.max(initial=UNKNOWN))


_ENTRIES = (
    Entry(
        "open_population",
        ("jolly-seber",),
        "capture histories",
        "open",
        lambda _, request: request.open,
    ),
    Entry(
        "covariates",
        ("huggins",),
        "a covariate",
        "covariate",
        lambda study, _: bool(study.captures and study.captures.covariates),
        lambda captures: captures.length is not None,
    ),
    Entry(
        "strata",
        ("darroch",),
        "strata",
        "strata",
        _strata_asked,
        lambda captures: bool(captures.stratum or captures.area),
    ),
    Entry(
        "tag_loss",
        ("tag-loss",),
        "double tags or a known loss",
        "tag_loss",
        _tag_loss_asked,
        lambda captures: captures.tags_held is not None,
        _has_double_tags,
        lambda _, request: request.tag_loss != 0,
    ),
    Entry(
        "replacement",
        ("bailey",),
        "",
        "with_replacement",
        lambda study, _: study.with_replacement,
        _partly_tagged,
        spoils_histories=lambda study, _: bool(study.captures and _partly_tagged(study.captures)),
    ),
    Entry("trap", ("stratified-chapman",), "a row a period, with the marks released in it"),
    Entry("catch_effort", ("catch-effort", "leslie", "delury"), "removal passes"),
    Entry(
        "single_list",
        ("chao-mh", "zelterman", "poisson-truncated", "unequal"),
        "one list with repeat counts",
    ),
)
APPROACHES = {entry.name: entry for entry in _ENTRIES}
_ON_REQUEST = [entry for entry in _ENTRIES if entry.asked is not _never]
_UNASKED = [entry for entry in _ENTRIES if entry.unasked is not _never]
# Bailey's formula, Chao's and the unequal answer also serve the usual designs.
_SHARED_METHODS = ("bailey", "chao-mh", "unequal")


def answering(study: Study, request: Request) -> Entry | None:
    """The approach that gives a study's answer, or None if a formula on its counts does."""
    method, own = request.method, APPROACHES[study.record.approach] if study.record else None
    asked = [entry for entry in _ON_REQUEST if entry.asked(study, request)]
    if own and asked and own not in asked:
        raise DataError(
            f"{_option(asked[0])} does not apply to these data, which have a method of their own. "
            "Leave it out."
        )
    # Bailey's method stands for sampling with replacement, and is then the option to name.
    if len(asked) > 1 and method != "bailey":
        raise DataError(f"{_option(asked[0])} cannot go with {_option(asked[1])}. Leave one out.")
    if asked and method not in (None, *asked[0].methods):
        raise DataError(
            f"{spelled(method=method)} cannot go with {_option(asked[0])}. Leave one out."
        )
    if asked or (own and method in (None, *own.methods)):
        return asked[0] if asked else own
    if request.is_plain:
        return next((entry for entry in _UNASKED if entry.unasked(study)), None)
    named = next((entry for entry in _ENTRIES if method in entry.methods), None)
    if named is None or method in _SHARED_METHODS:
        return None
    if named.name == "catch_effort" and study.removal:
        return named
    remedy = f"Add {_option(named)}" if named.option else "Leave it out"
    raise DataError(f"{spelled(method=method)} does not apply: it needs {named.needs}. {remedy}.")


def answered_together(
    studies: Iterable[Study], request: Request
) -> dict[int, Answer[Any] | DataError]:
    """The answers of the approaches that work in batches, by the id of each study."""
    batches: dict[str, list[Study]] = {}
    for study in studies:
        if study.record or request.method:
            with suppress(DataError):
                if entry := answering(study, request):
                    batches.setdefault(entry.name, []).append(study)
    answers: dict[int, Answer[Any] | DataError] = {}
    for name, batch in batches.items():
        if together := APPROACHES[name].approach.together:
            answers.update(zip(map(id, batch), together(batch, request), strict=True))
    return answers


def bearing_on(study: Study) -> list[Entry]:
    """The approaches that have checks or advice for a study."""
    if study.record:
        return [APPROACHES[study.record.approach]]
    if not study.captures and not study.with_replacement:
        return []
    return [
        entry
        for entry in _ENTRIES
        if (study.captures and entry.bears_on(study.captures))
        or (study.with_replacement and entry.name == "replacement")
    ]


def left_unmended(entry: Entry, study: Study, request: Request) -> list[Notice]:
    """The other approaches' advice. Their remedies are dropped: they cannot go with this one."""
    if study.record:
        return []
    others = [other for other in bearing_on(study) if other is not entry]
    if request.open:
        # The other tests take the population as closed. Lost tags pass for deaths and arrivals.
        others = [other for other in others if other.name == "tag_loss"]
    said = [notice for other in others for notice in other.approach.advice(study, request)]
    unmended = " This estimate does not allow for that."
    return [
        Notice(n.code, n.statement + unmended * bool(n.remedies), warning=n.warning) for n in said
    ]


def _option(entry: Entry) -> str:
    return spelled(**{entry.option or "layout": ...})
