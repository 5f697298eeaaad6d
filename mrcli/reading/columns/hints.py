"""What the words in a header suggest, in several languages.

`vocabulary.py` has the headers that are trusted whole. A hint only adds to, or takes from, the
evidence in the values.
"""

import re
import unicodedata
from functools import lru_cache

from mrcli.core.lazy import Lazy
from mrcli.reading.columns.vocabulary import tells_kind

# Each pattern is searched in the header's words: lower case, unaccented, a space between them.
_STEMS = {
    "tag": r"""tag(?!g)|\bpit|band(?!ed|er)|\bring(?!e)|floy|transpond|chip|rfid|\bindiv|\bind\b
        |anill|anilha|bague|\bmarca\b|marque\b|\bmarke\b|etiquet|\btoe|notch|\bvie\b|barcode
        |\b(animal|fish|bird|turtle|mouse|frog|toad|snake|lizard|bat|bee|mark|capture|photo)
        \s?(id|code|no|num|number)\b|\b(uid|unique\s?id)\b|genotype|个体|個体""",
    "identifier": r"id\b|\bid|\bno\b|no$|nr\b|num|code|codigo|\bname|\bmark\b|\#|ident",
    "replaced": r"\b(old|prev|former|orig|replac|re\s?tag|new|alt|ancien)",
    "visit": r"""date|datum|fecha|\bdata\b|\bdato\b|\bday|\bdia\b|\bjour|\bdag\b|night|noche|nuit
        |visit|occas|\bocc\b|ocasi|sessi|sesion|survey|\bevent|period|\bround|\btrip|\bpass
        |\brun\b|sampl|muestreo|campa[gn]|durchgang|phase|week|semana|census|bout\b|\bdoy\b|julian|日""",
    "recaptured": r"""recap|re\scap|\brecp|\brcap|resight|re\ssight|retrap|recatch|wiederf
        |\brec\b|\brc\b|\bn\sr\b|\br\sn\b|\bm\sr\b|repris|recont|terugv|aterfang|gjenfang|\bboth\b|再捕""",
    "encounter": r"encounter|recover",
    "status": r"status|\bnew\b|\bfate|type|\bcapt?(ure)?\b|mark|clip|code|estado|history",
    "marked": r"(?<!un)mark|(?<!un)tagged|marca|marqu|merk|releas|first|\bm\b|\bn\s?1\b",
    "caught": r"""catch|caught|(?<!re)(?<!re\s)capt|total|\bfang|examin|second|sampled|\b[cn]\b
        |\bn\s?2\b""",
    "unmarked": r"\bun\s?(mark|tag|band|clip|ring)|\bnew\b|nuev|novo|\bneu|sin\smarc|\bnon|\bu\b",
    "count": r"count|freq|number|\bnum\b|\bn\b|total|anzahl|cantidad|nombre|abund|qty|quant",
    "pass": r"pass|\brun|sweep|shock|remov|deplet|durchgang|pasada|omgang|haul"
    r"|effort\s?(n|\#)",
    "species": r"specie|especi|espece|\bspp?\b|\bspec?\b|taxon|\btaxa|\bart\b|soort|common|\bgenus",
    "place": r"""site|sitio|\bloc(al|at|\b)|lake|lago|\blac\b|(?<!up)(?<!down)stream|river|\brio\b
        |creek|reach|pond|plot|parcela|grid|station|standort|\bpop|region|area|island|colony
        |wetland|water\s?(body|name)|trap\s?line|\bline\b|array|section|transect|meadow|forest
        |\bweb\b|\bside\b|flank|study|lugar|cave|\bpool""",
    "stretch": r"transect|section|station|\bpool|\bzone|\barea|\bline\b|segment|quadrat",
    "trap": r"trap|station|\bnet\b|\bpot\b|\bbox|board|trampa|piege|falle|fuik",
    "list": r"list|source|regist|observer|\bobs\b|fuente|quelle",
    "trait": r"\bsex|gender|geschlecht|\bage\b|edad|stage|matur|repro|breed|morph|colou?r|class",
    "class": r"^(fish\s|fork\s|total\s)?(size|length\s?(class|bin|group|mm|cm)|[ft]l\b)|^length$"
    r"|^(meso\s?)?habitat|^sex$|^age|stage$",
    "body": r"len(gth)?\b|lgth|weight|\bwt\b|mass|\bsvl|\b[ft]l\b|size|\bsex|\bage\b|peso|talla",
    # Neither an animal, a visit nor a population.
    "idle": r"""trap(?!ping$|\s?(night|day|date|sess|occ|per|line|grid|array))|detector
        |\bnet\b|\bpot\b|gear|observer|crew
        |\btime\b|hour|\bhora|temp(?!\s?id)|weather|wind|rain|cloud|moon|\blat|\blon|utm|easting
        |northing|coord|\b[xy]\b|page|\brow(\b|n[ou]|id)|\bcol(umn)?\b|record|initials|tagger|bander|ringer|handler
        |len(gth)?\b|lgth|weight|\bwt\b|mass|\bsvl|\b[ft]l\b|width|depth|height|size|\bmm\b|\bcm\b
        |peso|poids|gewicht|talla|effort(?!\s?(n|\#))|minutes|note|comment|remark|elev|dist
        |colou?r|type\b|birth|incorrect|wrong""",
}
_PATTERNS = Lazy(_STEMS, lambda topic: re.compile(_STEMS[topic], re.VERBOSE))


@lru_cache(maxsize=4096)
def words_of(header: str) -> str:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Za-z])(?=\d)", " ", header)
    plain = "".join(
        x for x in unicodedata.normalize("NFKD", spaced) if not unicodedata.combining(x)
    )
    return " ".join(re.findall(r"[^\W_]+|#", plain.casefold()))


def suggests(header: str, topic: str) -> bool:
    # A column with no header is named "column 3".
    unnamed = re.fullmatch(r"column \d+", header)
    return not unnamed and bool(_PATTERNS[topic].search(words_of(header)))


def names_kind(header: str) -> bool:
    """Whether a column's groups are kinds of animal, which are caught on the same visits."""
    return tells_kind(header) or suggests(header, "species")


def names_size(header: str) -> bool:
    return suggests(header, "body") and suggests(header, "idle")
