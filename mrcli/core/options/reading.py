"""The options that say how to read the data."""

from collections.abc import Mapping, Sequence
from os import PathLike
from typing import Annotated, TypedDict

from mrcli.core.defaults import Layout, VisitSpan
from mrcli.core.options.entry import Option, Section


class FileOptions(TypedDict, total=False):
    """How to read one study from a file."""

    where: Annotated[
        Mapping[str, object] | None,
        Option(
            "Keep only these rows, FIRST..LAST or HT_*; COL!=VALUE drops them.",
            "COL=VALUE",
            "the choice of rows",
            "on only the rows where {0} is {1}",
            form="repeated pairs",
            quoted=True,
        ),
    ]
    recipe: Annotated[
        str | PathLike[str] | None,
        Option(
            "Follow this recipe; by default the one beside the file.",
            "FILE",
            "the recipe",
            "by the recipe {0}",
            Section.READING,
            quoted=True,
        ),
    ]
    no_recipe: Annotated[
        bool,
        Option(
            "Pass over the recipe beside the file.",
            None,
            "the reading without a recipe",
            "without the recipe",
            Section.READING,
        ),
    ]
    layout: Annotated[
        Layout | None,
        Option(
            "What a row is, if it cannot be recognised.",
            "NAME",
            "the table's layout",
            "with the table read in the {0} layout",
            Section.READING,
        ),
    ]
    col: Annotated[
        Mapping[str, str] | None,
        Option(
            "The column that plays a role, as in tag=PIT or history=d1:d9.",
            "ROLE=NAME",
            "the choice of columns",
            "with {1} read as the {0} column",
            Section.READING,
            form="pairs",
            quoted=True,
        ),
    ]
    yes: Annotated[
        Mapping[str, str | Sequence[str]] | None,
        Option(
            'The values that mean yes, as in "recaptured=R*,TL".',
            "ROLE=PATTERN",
            "the values that mean yes",
            "with {1} taken to mean {0}",
            Section.READING,
            form="pairs",
            quoted=True,
        ),
    ]
    visit_by: Annotated[
        VisitSpan | None,
        Option(
            "Merge dates into visits.",
            "SPAN",
            "the merging of dates",
            "with each {0} as one visit",
            Section.READING,
        ),
    ]
    merge_visits: Annotated[
        int | None,
        Option(
            "Take each N visits in a row as one.",
            "N",
            "the merging of visits",
            "with each {0} visits in a row as one",
            Section.READING,
        ),
    ]
    year_starts: Annotated[
        int | str | None,
        Option(
            "The month in which a year begins, as in 6 or June.",
            "MONTH",
            "the start of the year",
            "with years that begin in month {0}",
            Section.READING,
        ),
    ]
    derive: Annotated[
        Mapping[str, str] | None,
        Option(
            'A new column, from + - * /, part(COL,"_",1) or date(YEAR,MONTH,DAY).',
            "NAME=EXPRESSION",
            "the computed columns",
            "with {0} computed as {1}",
            Section.READING,
            form="pairs",
            quoted=True,
        ),
    ]
    join: Annotated[
        str | PathLike[str] | None,
        Option(
            "Add the columns of a table of sites or visits.",
            "FILE",
            "the joined table",
            "with the columns of {0} added",
            Section.READING,
            quoted=True,
        ),
    ]
    date_format: Annotated[
        str | None,
        Option(
            "dmy, mdy, ymd, or as in %d/%m/%Y.",
            "FORMAT",
            "the date format",
            "with the dates read as {0}",
            Section.READING,
        ),
    ]
    sheet: Annotated[
        str | int | Sequence[str | int] | None,
        Option(
            "A workbook's sheets, by name or number; or all.",
            "NAME",
            "the choice of sheet",
            "on sheet {0}",
            Section.READING,
            quoted=True,
        ),
    ]
    transpose: Annotated[
        bool,
        Option(
            "Rows are visits and columns are animals.",
            None,
            "the turned table",
            "with rows as visits and columns as animals",
            Section.READING,
        ),
    ]
    inp_groups: Annotated[
        int | None,
        Option(
            "How many columns of an .inp are groups.",
            "N",
            "the number of groups",
            "with the number of groups taken as {0}",
            Section.READING,
        ),
    ]
    encoding: Annotated[
        str | None,
        Option(
            "The text encoding, as in cp1250.",
            "NAME",
            "the text encoding",
            "with the text read as {0}",
            Section.READING,
        ),
    ]


class ReadOptions(FileOptions, total=False):
    """The keywords of every function that reads data."""

    by: Annotated[
        str | Sequence[str] | None,
        Option(
            "Treat each value of these columns as a group.",
            "COL[,COL]",
            "the grouping",
            "separately for each {0}",
            form="names",
            quoted=True,
        ),
    ]
    bin: Annotated[
        Mapping[str, Sequence[float] | str] | None,
        Option(
            "Group by size class, as in length=0,345,400.",
            "COL=EDGE,EDGE...",
            "the size classes",
            "in classes of {0} that begin at {1}",
            form="pairs",
            quoted=True,
        ),
    ]
    per: Annotated[
        str | float | None,
        Option(
            "Also give the density over this length or area.",
            "COL|NUMBER",
            "the length or area",
            "as a density per {0}",
        ),
    ]
    unit: Annotated[
        str | None,
        Option(
            "The unit of the length or area, and that for densities: m:km, m2:100m2, acre.",
            "FROM[:TO]",
            "the unit",
            "with lengths or areas in {0}",
        ),
    ]
    biomass: Annotated[
        str | None,
        Option(
            "Also give the biomass, from this column of weights.",
            "COL",
            "the weights",
            "with biomass from {0}",
            quoted=True,
            conflicts=("open", "lists"),
        ),
    ]
    marked: Annotated[
        int | Sequence[int] | None,
        Option(
            "The animals marked on the first of two visits.",
            "M",
            "the number marked",
            "with {0} marked",
            Section.COUNTS,
        ),
    ]
    caught: Annotated[
        int | Sequence[int] | None,
        Option(
            "The second catch, or every visit's.",
            "N[,N...]",
            "the number caught",
            "with {0} caught",
            Section.COUNTS,
        ),
    ]
    recaptured: Annotated[
        int | Sequence[int] | None,
        Option(
            "The marked animals in each catch.",
            "R[,R...]",
            "the number recaptured",
            "with {0} recaptured",
            Section.COUNTS,
        ),
    ]
    covariate: Annotated[
        str | Sequence[str] | None,
        Option(
            "The chance of being found depends on these columns, such as length.",
            "COL[,COL]",
            "the covariates",
            "allowing the chance of being found to depend on {0}",
            Section.DESIGNS,
            form="names",
            quoted=True,
            untaken="warn",
        ),
    ]
    strata: Annotated[
        str | None,
        Option(
            "The area or period of marking and of recapture.",
            "COL",
            "the strata",
            "with {0} as the strata",
            Section.DESIGNS,
            quoted=True,
            untaken="warn",
        ),
    ]
    with_replacement: Annotated[
        bool,
        Option(
            "An animal can count more than once on a visit.",
            None,
            "counting with replacement",
            "letting an animal count twice on a visit",
            Section.DESIGNS,
            untaken="warn",
        ),
    ]
    lists: Annotated[
        bool,
        Option(
            "The visits are lists of people, in no order.",
            None,
            "reading as lists",
            "as lists of people, in no order",
            Section.DESIGNS,
            conflicts=("open", "tag_loss", "strata", "with_replacement", "models", "likelihood"),
        ),
    ]
    no_input: Annotated[
        bool, Option("Never ask a question. Python never does.", None, "", "", Section.SCRIPTS)
    ]


# These turn a size into a density or a biomass. Commands that give no size pass them over.
OF_SIZES = ("per", "unit", "biomass")
