"""The weights of the guesses, in points that add up as log odds do.

They were set by judgement. Change one only for a kind of sheet, never for one file.
A name with SHARE is a factor, and one with MOST is a limit.
"""

# Worth listing; likelier than not; and enough to be taken unasked, if no rival comes near.
WEAK, FAIR, STRONG = 2.0, 5.0, 9.0
# Any three numbers can pass for counts, so the best of these stays short of being taken unasked.
CEILING = STRONG - 0.5
# The points of a column that plainly divides the sheet, and of one that is only worth an offer.
CLEAR, DOUBTFUL = 3.0, -1.0
# How many points a reading must be ahead by, to be taken unasked.
MARGIN = 3.0
# Below this, the rivals of the headers' reading are looked at.
SURE = 12.0
# A reading this many points behind the best is not built.
HOPELESS = 7.0


class Header:
    """What a header says for any role."""

    WEAK_NAME = 3.0
    KNOWN_NAME = 5.0
    MARKS_AS_TAGS = 4.0
    OTHER_ROLE_BUT_HINTS = -3.0
    OTHER_ROLE = -5.0
    HINTS = 4.0
    IDLE = -5.0


class Visit:
    """A column of visits."""

    NAMED_BY_USER = 8.0
    HEADER_SHARE = 0.6
    FILES = 5.0
    BLOCKS = 3.0
    TELLS_TIME = 2.0
    PLACE_OR_KIND = -4.0
    IN_ORDER = 1.5
    WHOLE_DATES = 4.0
    PART_DATES = 1.0
    STAGES = 3.0
    UNORDERED = -1.0
    MEASURED = -2.0
    COUNTING = 1.5
    SHORT_NUMBERS = 0.5
    SHARE = 0.5


class Tag:
    """A column of tags."""

    NAMED_BY_USER = 8.0
    COMPLETES_THE_TAGS = 5.0
    ROWS_COUNT_RECAPTURES = -6.0
    START = 1.0
    DESCRIBES = -4.0
    IDENTIFIER = 1.5
    TWO_TAGS = 1.0
    ISSUED_IN_ORDER = 3.0
    NUMBERS_THE_ROWS = -8.0
    CODED = 1.5
    CAUGHT_OFTEN = -2.0
    MOSTLY_BLANK = -3.0
    MOST_FOR_SPREAD = 5.0
    MOST_OFF_FOR_REPEATS = 7.0
    CHANGES_SEX_OR_SPECIES = -4.0
    KEEPS_A_TRAIT = 2.0
    MISSES_THE_FLAGGED = -10.0
    AGREES_WITH_FLAG = 4.0
    DISAGREES_WITH_FLAG = -5.0
    NONE_CAUGHT_ONCE = -1.0
    OFTEN_BLANK = -1.0


class Flag:
    """A column that says whether a capture is a recapture."""

    BESIDE_PASSES = -4.0
    ONE_OF_THE_LISTS = -4.0
    NAMED_BY_USER = 8.0
    SPEAKS_OF_MARKS = 1.5
    DESCRIBES = -5.0
    STATUS = 1.5
    ONE_OF_THE_TALLIES = -5.0
    HAS_A_RIVAL = -4.0
    MOST_FOR_NONE_AT_FIRST = 4.0
    SCATTERED = 1.0
    IN_RUNS = -5.0
    WORDED = 3.0
    YES_OR_NO = 0.5
    EACH_FURTHER_VALUE = -1.0
    WORDY_OR_DENIAL = -4.0
    CODES_WITH_MARKS = STRONG + 2
    MOST = STRONG - 1
    TRUSTED_TO_JUDGE_TAGS = 4.0


class Count:
    """Columns of catches and recaptures."""

    NAMED_BY_USER = 5.0
    NEAR_NAME = 1.5
    SPEAKS_OF_RECAPTURES = -1.5
    EVEN_STEPS = -4.0
    DIFFERENCE_BESIDE = 2.0
    SUM_BESIDE = -3.0
    SEVERAL_TALLIES = 2.0
    TOO_FEW_TO_FIT = 1.0
    FITS = 3.0
    TWO_VISITS = WEAK + 1
    ESTIMATE_BESIDE = 4.0


class Pass:
    """Removal passes."""

    NO_FALL = -3.0
    STEADY_FALL = 3.0
    MOST_OFF_FOR_MISFIT = 5.0
    DWINDLES = 3.0
    NUMBERED_COLUMNS = WEAK + 1.5
    FALLING_COLUMNS = WEAK - 0.5
    SAYS_PASS = 3.0
    IDLE_HEADER = -4.0
    FALLS_AT_MANY_SITES = 1.5
    SPEAKS_OF_RECAPTURES = -3.0
    CELLS_SAY_PASS = STRONG + 1
    COLUMN_A_SPECIES = FAIR + 3
    UNNAMED = WEAK - 1
    CATCH_UNREAD = -2.0
    SAYS_CATCH = 1.5
    UNNAMED_CATCH = -2.0
    IDLE_CATCH = -5.0
    TWO_UNNAMED = -2.0


class Grid:
    """Capture histories and lists."""

    TURNED_AND_DATED = STRONG + 3
    TURNED_AND_WIDE = 3.0
    LISTS = WEAK - 1
    LISTS_OF_NAMES = 6.0
    RAGGED_LISTS = 3.0
    SAYS_HISTORY = 4.0
    DIGITS = FAIR + 2
    ONE_LENGTH = 2.0
    COUNT_UNREAD = -2.0
    OTHER_STRINGS = WEAK + 1
    LETTERED = 3.0
    DATES_ACROSS = STRONG + 2
    TAGS_BY_TRAP = 5.0
    TAGS_NOT_COUNTS = 2.0
    YES_OR_NO = FAIR + 1.8
    EACH_FURTHER_COLUMN = 0.5
    ANY_MARK = WEAK + 1
    MANY_COLUMNS = 2.0
    SAYS_VISIT = 2.0
    NUMBERED_YES_OR_NO = FAIR + 2


class OneList:
    """How often each was seen."""

    PEOPLE_OR_LONG_TAIL = FAIR + 2.5
    COLUMNS_ACROSS = CEILING


class Group:
    """A column that divides the sheet into studies."""

    SPECIES = CLEAR + 1
    CODES_SHARE_NO_TAG = 0.5
    TRAIT_SHARES_NO_TAG = DOUBTFUL / 2
    SESSION = 0.5
    SHORT_PERIODS = 0.5
    EVENT = 0.1
    VISITS_START_AGAIN = 1.0
    EVENTS_OVER_YEARS = CLEAR - 1
    EVENTS_AS_VISITS = CLEAR + 1
    RECAPTURES_WITHIN_EVENTS = 2 * DOUBTFUL


class Trust:
    """The reading that the headers give. Each but the first is a sign that it may be wrong."""

    KNOWN_HEADERS = 14.0
    SAME_MARKS_ON_EVERY_ROW = FAIR - 0.5
    ODD_GRID = FAIR + 2
    GRID = STRONG + 1
    HISTORIES_WITHIN_VISITS = FAIR + 1.5


class Choice:
    """Choosing among readings."""

    WEAK_ENOUGH_TO_REPLACE = FAIR + 2
    AN_ANSWER = FAIR + 1.5
    RIVAL_TO_AN_ANSWER = FAIR + 2
    LIKELY_TRIALS = STRONG - 0.25


class Cost:
    """What a reading loses. A blunt remedy leaves rows out, or passes over what cells say."""

    REMEDY = 0.5
    BLUNT_REMEDY = 1.5
    ALL_GROUPS_FAIL = 6.0
    GROUPS_SHARE = 0.2
    NO_RECAPTURES_SHARE = 0.5
