"""What headers mean."""

import re
from functools import lru_cache

from mrcli.reading.table import squashed

# Spelled as `squashed` leaves them.
_NAMES = {
    "visit": """visit t sample run event occasion pass day night session survey period trip week
        round list haul date datetime timestamp samplingevent samplingoccasion trapnight
        captureday trapday samplingday surveyday effortnumber effortno effortnum""",
    "caught": """caught catch n2 ct ci ni nt samplesize observed examined captured captures
        checked inspected secondcapture secondcatch secondsample""",
    "recaptured": """recaptured m2 rt mi recap recaps recapture recaptures recaptd resighted
        resightings resights ntagsinsample withmarkswhenseen withmarks markedincatch
        markedinsample alreadymarked previouslymarked isrecap isrecapture""",
    "unmarked": """unmarked u2 ut ui nonrecaps nonrecap nonrecaptures nuntaggedinsample untagged
        unclipped unbanded unringed newcaptures capturesnew caughtnew catchnew""",
    "marked": """marked mt n1 mark marks atlarge ntagsinpond markedatlarge marksatlarge
        tagsatlarge tagged markedbefore firstcapture firstcatch firstsample""",
    "newly_marked": """newlymarked nm newmarks newmark newmarked nnewtags newtags newlytagged
        clipped clip finclip markgiven marksgiven marksapplied finclipped tagsapplied""",
    "returned": "returned retmarks retmark released releases returnedmarks markedreturned",
    "dead": "dead deaths death died mort morts mortality mortalities killed lost",
    "marked_lost": "markedlost",
    "tag": """tag tagid pit pittag pittagid pitcode tagcode band ring individual indiv animal
        animalid fishid floy floytag eartag transponder patient patientid person personid caseid
        subject""",
    "history": """history ch caphist capturehistory capturehistories encounterhistory histories
        hist""",
    "count": "count counts freq frequency qty quantity tally",
    "effort": "effort",
    "times": "times timesseen timescaught timescaptured timesobserved contacts episodes",
    "n11": "n11",
    "n10": "n10",
    "n01": "n01",
}
# The role of a column that is to be left alone, whatever its name suggests.
# `yes` also says which words in a column of tags mean these.
NO_TAG_FATES = ("no_tag", "lost_tag", "left_out", "no_tag_at_last")
IGNORE = "ignore"
# Only the tests of size read this one, and they find their own column unless it is named.
LENGTH = "length"
# The visit of a later capture that is written on the same row.
REVISIT = "revisit"
# A cell that lists the tags of several animals, as of a trap's catch.
TAG_LIST = "tag_list"
ROLES = (*_NAMES, LENGTH, REVISIT, TAG_LIST, IGNORE)
_ROLE_OF = {name: role for role, names in _NAMES.items() for name in names.split()}
# These keep their case, and yield to any column with a plainer name.
_WEAK = {
    "M": "marked",
    "Mi": "marked",
    "m": "recaptured",
    "R": "recaptured",
    "r": "recaptured",
    "Ri": "recaptured",
    "n": "caught",
    "N": "caught",
    "C": "caught",
    "c": "caught",
    "u": "unmarked",
    "U": "unmarked",
}
_WEAK_WORDS = {"total": "caught", "id": "tag", "new": "unmarked"}

# Pooling over these mixes populations.
_POPULATIONS = """species spp sp taxon site year yr lake stream river reach creek pond location
    station plot grid population region area section unit group stratum watershed transect
    waterbody side flank season district county country common scientific"""
_TRAITS = "sex gender age stage ageclass lifestage age0 adult juvenile male female"
_MEASURES = "length len weight wt mass fl tl svl size effort"
_REMARKS = "notes note comments comment remarks remark warnings simulatedn"
_STATUS = "status fate type capturetype capturestatus condition disposition"
_KINDS = {
    name: kind
    for kind, names in (
        ("population", _POPULATIONS),
        ("trait", _TRAITS),
        ("measure", _MEASURES),
        ("remark", _REMARKS),
        ("status", _STATUS),
    )
    for name in names.split()
}
_FILLER = {"number", "num", "no", "of", "total", "n", "fish", "animals", "id", "name", "code"}
_TIME = re.compile(r"year(?!class)|yr$|season|month|date|week|period|session|^event$")
_KIND_OF_ANIMAL = re.compile(
    r"species|^spp?(code)?$|taxon|^(common|scientific)(name)?$|class$|^size|cohort|sex|^age(?!n)|stage$"
)
_DATE = re.compile(r"^date|(?<!up)(?<!birth)(?<!i)date$")

ORDINALS = "first second third fourth fifth sixth seventh eighth ninth tenth".split()  # noqa: SIM905
_PASS = re.compile(
    r"(pass|p|c|catch|run|removal|shock)(\d+)(catch|count|[mcr])?|(\d+)[a-z]{2}(pass|run)"
)


@lru_cache(maxsize=4096)
def _spellings(header: str) -> tuple[str, str, str]:
    """A header squashed; without a remark in brackets; and without words like "number of"."""
    bare = re.sub(r"\(.*?\)|\[.*?\]", " ", header)
    words = re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", bare).casefold())
    return squashed(header), "".join(words), "".join(w for w in words if w not in _FILLER)


@lru_cache(maxsize=4096)
def role_of(header: str) -> tuple[str, bool] | None:
    """A header's usual role, and whether the name is a weak one."""
    if header in _WEAK:
        return _WEAK[header], True
    spellings = _spellings(header)
    for spelling in spellings:
        if role := _ROLE_OF.get(spelling):
            plain = spelling == spellings[0] and "%" not in header
            return (role, False) if plain or not _is_qualified(header, role) else None
    if spellings[1] in _WEAK_WORDS:
        return _WEAK_WORDS[spellings[1]], True
    return ("visit", False) if _DATE.search(spellings[1]) and " " not in header[15:] else None


def usual_role(header: str) -> str:
    """A header's usual role, weak or not; empty if it has none."""
    guess = role_of(header)
    return guess[0] if guess else ""


def _is_qualified(header: str, role: str) -> bool:
    """Whether words beside the name change its meaning, as in "caught (cumulative)"."""
    if role in ("visit", "tag", "history", "marked"):
        return False
    remark = " ".join(re.findall(r"[(\[](.*?)[)\]]", header.casefold()))
    a_part = role == "caught" and re.fullmatch(r"(un)?(marked|tagged)|recap\w*|new\b.*", remark)
    return bool(a_part or re.search(r"cum|running|percent|proportion", remark) or "%" in header)


def may_count_animals(header: str) -> bool:
    """Whether a header says no more than "number of fish", which may also mean "fish number"."""
    return _spellings(header)[2] in ("", "abundance", "individuals")


@lru_cache(maxsize=4096)
def kind_of(header: str) -> str | None:
    """What a column with no role holds: a population, trait, measure, remark or status."""
    return next((_KINDS[name] for name in _spellings(header) if name in _KINDS), None)


def tells_time(header: str) -> bool:
    """Whether a column's groups follow each other in time. A year class is an age."""
    return bool(_TIME.search(squashed(header)))


def tells_kind(header: str) -> bool:
    """Whether a column's groups are kinds of animal that live side by side."""
    return kind_of(header) == "trait" or bool(_KIND_OF_ANIMAL.search(squashed(header)))


def pass_number(header: str) -> int | None:
    """The pass that a header such as `pass2` or `second` names."""
    name = squashed(header)
    if (ordinal := name.removesuffix("pass").removesuffix("run")) in ORDINALS:
        return ORDINALS.index(ordinal) + 1
    match = _PASS.fullmatch(name)
    return int((match[2] or match[4])[:9]) if match else None


def is_known_header(header: str) -> bool:
    header = header.removeprefix("#").strip()
    return len(header) < 60 and bool(role_of(header) or kind_of(header) or pass_number(header))
