"""The one way in: whatever the user gave, to a dataset or to the readings that work."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from mrcli.core.dataset import Dataset
from mrcli.core.errors import DataError, Undecided, UsageError
from mrcli.core.events import in_bouts
from mrcli.core.options.reading import ReadOptions
from mrcli.core.remedies import Offer, spelled
from mrcli.core.terms import wording
from mrcli.reading import typed_counts
from mrcli.reading.building import Built, build
from mrcli.reading.columns.vocabulary import kind_of
from mrcli.reading.files import sources
from mrcli.reading.loading import load
from mrcli.reading.options import Data, Options, inputs_of
from mrcli.reading.recipe import Recipe

_COUNTS = ("marked", "caught", "recaptured")


def read(data: Data, given: ReadOptions) -> Dataset:
    lists = bool(given.get("lists"))
    with wording(lists=lists):
        return replace(_read(data, given), declared_lists=lists)


def _read(data: Data, given: ReadOptions) -> Dataset:
    options, inputs = Options.of(given), inputs_of(data)
    marked, caught, recaptured = map(given.get, _COUNTS)
    if any(count is not None for count in (marked, caught, recaptured)):
        of_files = replace(options, layout=None, per=None, with_replacement=False, lists=False)
        if inputs or given.get("recipe") or of_files != Options():
            raise UsageError(
                f"{_typed_counts()} stand in place of a file. "
                "Leave out either them, or the file and its reading options."
            )
        return typed_counts.read(marked, caught, recaptured, options)
    if (recipe := given.get("recipe")) is not None:
        dataset = _by_recipe(_required(inputs), given, recipe)
    else:
        dataset = _by_guessing(_required(inputs), options, given)
    return replace(dataset, inputs=inputs, options={**given, **dataset.options})


def _by_recipe(inputs: Sequence[Any], given: ReadOptions, recipe: object) -> Dataset:
    from mrcli.reading.recipes.following import followed

    assert isinstance(recipe, Recipe), "`recipe.applied` comes first"
    try:
        tables, checksums = load(inputs, Options.of(given))
        return replace(followed(recipe, tables, given), checksums=checksums)
    except DataError as error:
        statement = f"By the recipe {recipe}: {error.statement}"
        raise DataError(statement, remedies=error.remedies) from None


def _by_guessing(inputs: Sequence[Any], options: Options, given: ReadOptions) -> Dataset:
    try:
        tables, checksums = load(inputs, options)
    except sources.SeveralSheets as error:
        if offers := _sheet_offers(inputs, given, error.titles):
            raise Undecided(error.statement, offers) from None
        raise
    outcome: Built | DataError
    try:
        outcome = build(tables, options)
    except DataError as error:
        outcome = error
    if isinstance(outcome, Built) and _leaves_no_doubt(outcome):
        return replace(outcome.dataset, checksums=checksums)
    # Only a sheet that leaves some doubt pays for loading the evidence.
    from mrcli.reading.suggest.readings import Readings
    from mrcli.reading.suggest.search import Search

    search = Search(tables, given)
    search.remember(outcome)
    return replace(Readings(search).dataset(), checksums=checksums)


def suggestions(data: Data, given: ReadOptions) -> list[Offer]:
    """The readings that work, best first. With none, the error says why."""
    from mrcli.reading.suggest.readings import Readings
    from mrcli.reading.suggest.search import Search

    inputs = inputs_of(data)
    if any(given.get(name) is not None for name in _COUNTS):
        raise UsageError(f"{spelled(suggest=...)} is for files, not for {_typed_counts()}.")
    try:
        tables, _ = load(_required(inputs), Options.of(given))
    except sources.SeveralSheets as error:
        if offers := _sheet_offers(inputs, given, error.titles):
            return offers
        raise
    with wording(lists=bool(given.get("lists"))):
        readings = Readings(Search(tables, given))
        if offers := readings.offers():
            return offers
        raise DataError(readings.dataset().groups[0].error)


def _typed_counts() -> str:
    return "{}, {} and {}".format(*(spelled(**{name: ...}) for name in _COUNTS))


def _required(inputs: Sequence[Any]) -> Sequence[Any]:
    if not inputs:
        raise UsageError(f"No data. Give a file, pipe one in, or use {_typed_counts()}.")
    return inputs


def _leaves_no_doubt(built: Built) -> bool:
    """Every column has a role or is plainly idle, and no notice has anything to offer."""
    if built.sheet is None or len(built.errors) == len(built.dataset.groups):
        return False
    if any(error.remedies for error in built.errors.values()):
        return False
    if any(x.remedies or x.code in ("long-study", "resighting") for x in built.dataset.notices):
        return False
    days = built.dataset.groups[0].study and built.dataset.groups[0].study.days
    unused = [column for column in built.sheet.unused() if kind_of(column.name) != "measure"]
    return not (days and in_bouts(days)) and not any(column.varies for column in unused)


def _sheet_offers(inputs: Sequence[Any], given: ReadOptions, titles: Sequence[str]) -> list[Offer]:
    from mrcli.reading.suggest import several_sheets

    return several_sheets.offers(inputs, given, titles)
