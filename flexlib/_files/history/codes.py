"""The codes of a `date_format`, and the two parts of a label that are not left to pandas.

Time zones are cut out, since only the written day counts. And where figures are run together, as
in "%d%m%y", pandas splits a label that is too short as it likes.
"""

import datetime
import re
from collections.abc import Iterable
from functools import lru_cache

CODE = re.compile("%[-_0^#]*[0-9]*[EO]?(.)")  # Python 3.14 allows such flags, as in %-d
# Codes that only some versions of Python read, in terms that all do.
SAME_AS = {"e": "%d", "h": "%b", "k": "%H", "l": "%I", "P": "%p"}
SAME_AS |= {"r": "%I:%M:%S %p", "R": "%H:%M", "T": "%H:%M:%S"}
RUN = re.compile("(?:%[dGgHIjMmqSUuVWwYyf])+")  # codes for figures, with nothing between
ZONE_CODE = re.compile(r"\s*%:?[zZ]")
PIECE = re.compile(rf"{RUN.pattern}|{ZONE_CODE.pattern}|%.|\s+|.")

OFFSET = r"[-+−](?:[01]?\d|2[0-3])(?::?[0-5]\d){0,2}(?:\.\d+)?"  # +01, -0500, +05:30
ZONE_NAME = r"[^\W\d][\w/+:.-]*(?: [^\W\d][\w.]*)*"  # CEST, Asia/Tokyo, Eastern Standard Time
ZONES = {
    "z": rf"\s*(?:(?:UTC|GMT)?{OFFSET}|UTC|GMT|Z)",
    "Z": rf"\s*(?:{ZONE_NAME}|{OFFSET})",  # some zones have only an offset for a name
}
YEARS = range(1900, 2200)
DAY_VALUES = {"d": range(1, 32), "m": range(1, 13), "y": range(100), "Y": YEARS}
VALUES = DAY_VALUES | {"H": range(24), "I": range(1, 13), "M": range(60), "S": range(60)}


def in_plain_codes(date_format: str) -> str:
    """The same format for every version of Python. Plain %d and %m read unpadded figures too."""
    return CODE.sub(lambda code: SAME_AS.get(code[1], f"%{code[1]}"), date_format)


def letters_of(date_format: str) -> str:
    """The letters of the codes: "dmY" for "%d.%m.%Y"."""
    return "".join(re.findall("%:?(.)", in_plain_codes(date_format)))


def without_zones(labels: Iterable[str], date_format: str) -> tuple[dict[str, str], str]:
    """Each label, and the format, without time zones. A label that lacks its zone is left out."""
    pieces = PIECE.findall(date_format)
    if not any(map(ZONE_CODE.fullmatch, pieces)):
        return {label: label for label in labels}, date_format
    pattern, rest = "", ""
    for piece in pieces:
        if ZONE_CODE.fullmatch(piece):
            pattern += f"){ZONES[piece[-1]]}("  # the groups are what lies between the zones
            rest += " "
        else:
            pattern += _pattern_of(piece)
            rest += piece
    matches = map(re.compile(f"({pattern})", re.IGNORECASE).fullmatch, labels)
    texts = {match.string: " ".join(match.groups()).strip() for match in matches if match}
    return texts, rest.strip()


def may_be_another_day(label: str, date_format: str, stamp: datetime.datetime) -> bool:
    """Whether lost zeros leave the day open. With "%d%m%y", 10325 is 1 March or 10 March."""
    runs, pattern = _runs_of(date_format)
    match = pattern.fullmatch(label) if runs else None
    if match is None:
        return False
    for (run, width), figures in zip(runs, match.groups(), strict=True):
        if len(figures) == width:
            continue
        is_written_back = figures.lstrip(" 0").startswith(stamp.strftime(run).lstrip("0"))
        own = tuple(int(stamp.strftime(f"%{x}")) for x in letters_of(run) if x in DAY_VALUES)
        if not is_written_back and _ways_to_split(figures.strip(), letters_of(run)) != {own}:
            return True
    return False


@lru_cache
def _runs_of(date_format: str) -> tuple[list[tuple[str, int]], re.Pattern[str]]:
    """The runs of several codes that bear on the day, with their widths, and a group for each."""
    runs, pattern = [], ""
    for piece in PIECE.findall(date_format):
        letters = letters_of(piece)
        if len(letters) > 1 and DAY_VALUES.keys() & set(letters):
            run = piece.replace("%f", "")  # a fraction of a second has any width
            runs.append((run, len(datetime.datetime(2000, 12, 31).strftime(run))))
            pattern += f"({_pattern_of(piece)})"
        else:
            pattern += _pattern_of(piece)
    return runs, re.compile(pattern, re.IGNORECASE)


def _pattern_of(piece: str) -> str:
    """What a piece of a format may stand for. This only finds its place; pandas checks it."""
    if RUN.fullmatch(piece):
        return r" ?\d+"
    if letter := letters_of(piece):
        return "[ap]m" if letter == "p" else ".+?"
    return r"\s+" if piece.isspace() else re.escape(piece)


def _ways_to_split(figures: str, letters: str, is_start: bool = True) -> set[tuple[int, ...]]:
    """The day, month and year in each way of sharing the figures among these codes' letters."""
    if not figures or not letters:
        return {()} if figures == letters else set()
    letter = letters[0]
    widths = {"Y": [4], "y": [1, 2] if is_start else [2], "M": [2], "S": [2]}.get(letter, [1, 2])
    ways = set()
    for width in widths:
        if width <= len(figures) and (value := int(figures[:width])) in VALUES.get(letter, ()):
            later = _ways_to_split(figures[width:], letters[1:], is_start=False)
            ways |= {(value, *way) if letter in DAY_VALUES else way for way in later}
    return ways
