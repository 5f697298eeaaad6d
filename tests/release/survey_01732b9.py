"""What a program can see of release 01732b9.

`python -m tests.release.survey_01732b9` made the record, with that release's `mrcli`. Every sheet
in sheets_01732b9 is simulated or made up. Results known to be wrong in the release are left out.
"""

import dataclasses
import json
import re
from collections.abc import Mapping

import mrcli
from tests.release import survey

RECORD = survey.HERE / "01732b9.json"
SHEETS = "tests/release/sheets_01732b9"
WRITTEN = "tests/release/written_01732b9"

_S, _W = SHEETS, WRITTEN
_FIELD = "sample_data/simulated_field_sheet.csv"
_LOG = "sample_data/simulated_tag_log.csv"
_REMOVAL = "sample_data/simulated_removal.csv"
_QUAIL, _GERKING, _IGUANA = (f"sample_data/{name}.csv" for name in ("quail", "gerking", "iguana"))
_TWO = "--marked 148 --caught 82 --recaptured 39"
_THREE = "simulate data --N 60 --sizes 25,25,25"
_PAIR = "simulate data --N 200 --sizes 80,80"
_LENGTHS, _AREAS, _TWO_TAGS, _SIGHTINGS, _OPEN = (
    f"{_W}/simulated_{name}.csv" for name in ("lengths", "areas", "two_tags", "sightings", "open")
)

# Format version 2: each file, and the command that wrote it.
FILES = {
    **{
        f"simulated_{layout}.csv": f"{_THREE} --layout {layout}"
        for layout in ("visits", "log", "catches", "histories", "removal", "frequencies")
    },
    **{
        f"simulated_{layout}.csv": f"{_PAIR} --layout {layout}"
        for layout in ("two-visit", "strata")
    },
    "simulated_trap.csv": "simulate data --N 2000 --sizes 100,100,100 --layout trap",
    "simulated_double-tags.csv": f"{_PAIR} --tag-loss 0.2 --layout double-tags",
    "simulated_effort.csv": "simulate data --N 300 --sizes 120,60,90 --layout removal",
    "simulated_lengths.csv": f"{_PAIR} --covariate length",
    "simulated_areas.csv": f"{_PAIR} --strata area",
    "simulated_two_tags.csv": f"{_PAIR} --tag-loss 0.2",
    "simulated_sightings.csv": "simulate data --N 60 --sizes 25,60 --with-replacement",
    "simulated_open.csv": "simulate data --N 80 --sizes 40,40,40,40,40 --open --layout histories",
    "visits.csv": f"summarize {_GERKING}",
    "visits_grouped.csv": f"summarize {_FIELD} --by Species",
    "passes.csv": f"summarize {_REMOVAL}",
    "effort.csv": f"summarize {_S}/effort.csv --by site",
    "strata.csv": f"summarize {_S}/areas.csv",
    "trap.csv": f"summarize {_S}/trap.csv",
    "double_tags.csv": f"summarize {_W}/simulated_double-tags.csv",
    "one_list.csv": f"summarize {_S}/one_list.csv",
    "histories.csv": f"summarize {_LOG} --histories",
    "histories_grouped.csv": f"summarize {_FIELD} --by Species --histories",
    "histories.inp": f"summarize {_LOG}",
    "histories_grouped.inp": f"summarize {_FIELD} --by Species",
}
_READ_WITH = {
    "simulated_lengths.csv": " --col ignore=length",
    "simulated_sightings.csv": " --with-replacement",
    "histories_grouped.csv": " --by Species",
    "histories_grouped.inp": " --by group",
}
_BY_VALUES = [
    "values_log.csv",
    "values_no_header.csv",
    "values_flag.csv",
    "values_histories.csv",
    "values_strings.csv",
    "values_transposed.csv",
    "values_dates_across.csv --col history=erst,dann,spaeter,zuletzt",
    "values_codes.csv --col visit=code --col recaptured=code --yes recaptured=R*",
    "values_events.csv --date-format dmy --visit-by event",
]

COMMANDS = [
    # Counts and two visits.
    *(f"estimate {name} --all" for name in (_QUAIL, _GERKING, _IGUANA)),
    *(f"ci {_TWO} --interval {x}" for x in ("exact", "mid-p", "profile", "wald", "logit")),
    *(f"ci {_GERKING} --interval {name} --level 90" for name in ("poisson", "t")),
    f"estimate {_GERKING} --method schnabel-series --terms 3",
    f"estimate {_IGUANA} --heterogeneity 0.5",
    f"estimate {_TWO} --heterogeneity 0.5",
    f"estimate {_TWO} --N-guess 5000 --strict",
    "estimate sample_data/suicides.csv --odds-ratio 2",
    "estimate --marked 50 --caught 40 --recaptured 0",
    "estimate --caught 30,30,30 --recaptured 0,1,2",
    # Tags and unequal catchability.
    f"estimate {_LOG} --all",
    f"estimate {_LOG} --method unequal",
    f"estimate {_LOG} --where date=2024-06-03..2024-06-07",
    f"summarize {_LOG} --histories",
    # Removal and catch-effort.
    f"estimate {_REMOVAL} --all",
    "estimate --caught 54,34,16 --layout removal",
    f"estimate {_S}/effort.csv --by site --col effort=seconds",
    *(f"estimate {_S}/effort.csv --by site --method {name}" for name in ("leslie", "delury")),
    f"estimate {_S}/weights.csv --layout removal",
    # Covariates, strata, traps, lost tags and replacement.
    f"estimate {_LENGTHS}",
    f"estimate {_LENGTHS} --covariate length",
    f"estimate {_AREAS} --strata area",
    f"estimate {_S}/areas.csv",
    f"estimate {_S}/trap.csv",
    f"estimate {_TWO} --tag-loss 10%",
    f"estimate {_IGUANA} --tag-loss 0.02",
    f"estimate {_W}/simulated_log.csv --tag-loss 0.1",
    "estimate --marked 30 --caught 90 --recaptured 35 --with-replacement",
    # One list, and open populations.
    f"estimate {_S}/one_list.csv --all",
    f"estimate {_S}/one_list.csv --interval log-normal",
    f"estimate {_OPEN} --open",
    # Groups, totals and densities.
    f"estimate {_FIELD} --by Species --total",
    f"estimate {_REMOVAL} --total",
    f"estimate {_LENGTHS} --bin length=0,350",
    f"estimate {_S}/lakes.csv --total --per hectares",
    f"estimate {_S}/reaches.csv --total --per metres",
    f"estimate {_S}/bad_group.csv",
    f"estimate {_TWO} --per 4.2",
    # Models.
    f"models {_LOG}",
    f"models {_LOG} --models M0,Mt,Mb --likelihood full --interval log-normal",
    f"models {_LENGTHS} --covariate length",
    f"models {_S}/lists.csv --loglinear",
    # Checks.
    *(f"check {name}" for name in (_GERKING, _LOG, _REMOVAL, _LENGTHS, _TWO_TAGS)),
    *(f"check {_S}/{name}.csv" for name in ("areas", "trap", "one_list")),
    f"check {_AREAS} --strata area",
    # Plans and dispersal.
    "plan --N-guess 1000 --visits 2",
    "plan --N-guess 1000 --marked 150 --precision 25%",
    "plan --N-guess 20000 --precision 25% --costs 5,1",
    "dispersal --N 200 --q 0.5 --exit 0.3",
    "dispersal --N 50 --q-expanded 0.1 --exit 0.5 --inflow 1.5 --expand 4",
    # Sheets whose headers say little.
    *(f"summarize {_S}/{sheet}" for sheet in _BY_VALUES),
    f"estimate {_S}/values_log.csv",
    # Files that the release wrote.
    *(f"summarize {_W}/{name}{_READ_WITH.get(name, '')}" for name in FILES),
    *(
        f"estimate {_W}/{name}{_READ_WITH.get(name, '')}"
        for name in FILES
        if name != "simulated_open.csv"
    ),
]
# Only the fields of these are pinned: NumPy does not promise to keep its draws, and the order of
# the suggestions is a matter of judgement.
FIELDS_ONLY = [
    f"ci {_QUAIL} --bootstrap imputed --reps 50",
    f"summarize {_S}/values_log.csv --suggest",
    "plan --N-guess 500 --visits 3 --precision 50 --reps 100",
    "plan --N-guess 200 --visits 2 --precision 50 --heterogeneity 0.5 --reps 100",
    "simulate estimators --N 100 --sizes 30,30 --reps 20 --jobs 1",
    "simulate intervals --N 100 --sizes 30,30 --reps 20 --bootstrap imputed --boot-reps 20",
    "simulate dispersal --N 100 --q 0.3 --max-move 20 --reps 20 --jobs 1",
    *(command for command in FILES.values() if command.startswith("simulate")),
]
REFUSED = {
    "estimate --marked 30 --caught 40 --recaptured 35": 1,
    f"models {_QUAIL}": 1,
    f"estimate {_QUAIL} --method nonesuch": 2,
    f"estimate {_QUAIL} --nonesuch": 2,
    "plan": 2,
}
# For each kind of row, a call that returns it: the function, its arguments and its keywords.
CALLS = {
    "estimate": ("estimate", [_LOG], {}),
    "ci": ("ci", [_QUAIL], {"interval": "mid-p"}),
    "open": ("estimate", [_OPEN], {"open": True}),
    "check": ("check", [_GERKING], {}),
    "models": ("models", [_LOG], {"models": ["M0", "Mt"]}),
    "visits": ("summarize", [_GERKING], {}),
    "strata": ("summarize", [f"{_S}/areas.csv"], {}),
    "trap": ("summarize", [f"{_S}/trap.csv"], {}),
    "double-tags": ("summarize", [f"{_W}/double_tags.csv"], {}),
    "one-list": ("summarize", [f"{_S}/one_list.csv"], {}),
    "suggest": ("summarize", [f"{_S}/values_log.csv"], {"suggest": True}),
    "histories": ("histories", [_LOG], {}),
    "plan": ("plan", [1000], {"visits": 2, "precision": [0.5]}),
    "dispersal": ("dispersal", [200], {"q": 0.5, "exit": 0.3}),
    "simulate_data": ("simulate_data", [], {"n": 60, "sizes": [25, 25]}),
    "simulate_estimators": ("simulate_estimators", [], {"n": 60, "sizes": [25, 25], "reps": 20}),
    "simulate_intervals": ("simulate_intervals", [], {"n": 60, "sizes": [25, 25], "reps": 20}),
    "simulate_dispersal": ("simulate_dispersal", [100], {"q": 0.3, "max_move": 20, "reps": 20}),
}
# Wording is not promised.
_WORDING = ("message", "description", "problem", "error")


def outcome(command):
    """A command's exit code, fields and values. Of a sentence, only whether there is one."""
    code, text = survey.printed(command, "--format", "json")
    found = json.loads(text)
    return {
        "exit": code,
        "keys": list(found),
        "input": _reading(found.get("input")),
        "rows": [
            {name: bool(value) if name in _WORDING else value for name, value in row.items()}
            for row in found["results"]
        ],
        "warnings": sorted({warning["code"] for warning in found["warnings"]}),
    }


def header(command):
    return survey.printed(command, "--format", "csv")[1].partition("\n")[0].split(",")


def called(name):
    function, arguments, keywords = CALLS[name]
    return getattr(mrcli, function)(*arguments, **keywords)


def _reading(files):
    return [{"keys": list(file), "layout": file.get("layout")} for file in files or ()]


def _recorded(command):
    found = {**outcome(command), "header": header(command)}
    if command in FIELDS_ONLY:
        found |= {"rows": [dict.fromkeys(found["rows"][0])], "warnings": []}
    return found


def _row_names(result):
    row = result[0]
    keyed = isinstance(row, Mapping)
    return {
        "keys": list(row) if keyed else [],
        "attributes": [] if keyed else [field.name for field in dataclasses.fields(row)],
        "frame": list(result.to_frame()),
    }


def _documented(page, heading, pattern):
    table = (survey.ROOT / "docs" / page).read_text("utf-8").partition(heading)[2]
    return re.findall(pattern, table.partition("\n\n")[0])


def _record():
    for name, command in FILES.items():
        assert survey.printed(command, "-o", f"{WRITTEN}/{name}")[0] == 0, command
    roles = _documented("input.md", "| Role | Holds |", r"\n\| (`[^|]+)\|")
    outcomes = {command: _recorded(command) for command in (*COMMANDS, *FIELDS_ONLY)}
    codes = {
        *_documented("pipelines.md", "| About | Codes |", r"`([a-z-]+)`"),
        *(row["check"] for x in outcomes.values() for row in x["rows"] if row.get("check")),
    }
    return {
        "names": {"all": mrcli.__all__, "roles": re.findall(r"`(\w+)`", "".join(roles))},
        "functions": survey.functions(),
        "flags": survey.flags(),
        "rows": {name: _row_names(called(name)) for name in CALLS},
        "codes": {"warnings": sorted(codes)},
        "outcomes": outcomes,
    }


if __name__ == "__main__":
    sections = (
        f'"{title}": {{\n'
        + ",\n".join(f"{json.dumps(key)}: {json.dumps(value)}" for key, value in part.items())
        + "\n}"
        for title, part in _record().items()
    )
    RECORD.write_text("{\n" + ",\n".join(sections) + "\n}\n")
