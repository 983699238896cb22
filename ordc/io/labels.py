"""What a header says of a column that measures nothing: that it holds times, or names runs or places."""

import re

from ordc.io.headers import plain

# These match a header as `plain` reduces it.
_TIME = re.compile(
    r"(delivery|oper(ating|ation)?|opr|trad(e|ing)|market|mkt|settlement|effective|sced|local|utc|gmt|[ecmp][psd]t"
    r"|start(ing)?|begin(ning)?|end(ing)?|of|and|number|num|no|stamp|prevailing|report|model|planning|study)*"
    r"(year|season|month|date|dt|day|hour|hr|he|hb|time|interval|period|minute|snapshot)"
    r"(date|day|hour|time|stamp|start(ing)?|begin(ning)?|end(ing)?|local|utc|gmt|[ecmp][psd]t|of|and|number"
    r"|num|no|block|type|id)*"
)
_REPEAT_FLAG = re.compile(r".*(repeat|duplicatehour).*|(is)?dst(flag|ind|indicator|hour)?")
_POSTING = re.compile(r".*(publish|posted|posting|updated|created|issued).*")
_RUN = re.compile(
    r".*(version|revision|vintage|scenario).*|(?!must).*run(id|no|number|name|type|date|time)*|case"
)
_PLACE = re.compile(r"(?!timezone).*(zone|region|area|locale|location).*|iso|rto|operator|baa?|design|curve")
_PRODUCT = re.compile(r".*(product|service).*|(reserve|anc|as|market|curve)?(type|name)")
_DATE = re.compile(r"\d{1,4}[-/.]\w{1,3}[-/.]\d{2}|\d\d?:\d\d")


def holds_times(header: str, first_cell: str = "") -> bool:
    """Whether a column has times or a part of them, such as the year. Times of publication do not count."""
    if _POSTING.fullmatch(plain(header)) or names_runs(header):
        return False
    return bool(_TIME.fullmatch(plain(header)) or marks_repeated_hour(header) or _DATE.match(first_cell))


def marks_repeated_hour(header: str) -> bool:
    return bool(_REPEAT_FLAG.fullmatch(plain(header)))


def names_postings(header: str) -> bool:
    return bool(_POSTING.fullmatch(plain(header)))


def names_runs(header: str) -> bool:
    return bool(_RUN.fullmatch(plain(header)))


def names_places(header: str) -> bool:
    return bool(_PLACE.fullmatch(plain(header)))


def names_products(header: str) -> bool:
    return bool(_PRODUCT.fullmatch(plain(header)))
