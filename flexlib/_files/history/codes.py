"""The codes of a `date_format`, and the two parts of a label that are not left to pandas.

Time zones are cut out, since only the written day counts. And where figures are run together, as
in "%d%m%y", pandas splits a label that is too short as it likes.
"""

import datetime
import re
from collections.abc import Iterable
from functools import lru_cache

PERCENT = "%[-_0^#:]*[EO]?"  # later Pythons let flags stand before a code's letter, as in %-d
RUN = re.compile(f"(?:{PERCENT}[deGgHIjMmqSUuVWwYyf])+")  # codes for figures, with nothing between
ZONE_CODE = re.compile(r"\s*%:?[zZ]")
PIECE = re.compile(rf"{RUN.pattern}|{ZONE_CODE.pattern}|{PERCENT}.|\s+|.")

OFFSET = r"[-+−](?:[01]?\d|2[0-3])(?::?[0-5]\d){0,2}(?:\.\d+)?"  # +01, -0500, +05:30
ZONE_NAME = r"[^\W\d][\w/+:.-]*(?: [^\W\d][\w.]*)*"  # CEST, Asia/Tokyo, Eastern Standard Time
ZONES = {
    "z": rf"\s*(?:(?:UTC|GMT)?{OFFSET}|UTC|GMT|Z)",
    "Z": rf"\s*(?:{ZONE_NAME}|{OFFSET})",  # some zones have only an offset for a name
}
YEARS = range(1900, 2200)
VALUES = {"d": range(1, 32), "m": range(1, 13), "y": range(100), "Y": YEARS}


def letters_of(date_format: str) -> str:
    """The letters of the codes: "dmY" for "%d.%m.%Y"."""
    return "".join(re.findall(f"{PERCENT}(.)", date_format))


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
        if not is_written_back and _ways_to_split(figures.strip(), letters_of(run)) != 1:
            return True
    return False


@lru_cache
def _runs_of(date_format: str) -> tuple[list[tuple[str, int]], re.Pattern[str]]:
    """The runs of several codes that bear on the day, with their widths, and a group for each."""
    runs, pattern = [], ""
    for piece in PIECE.findall(date_format):
        letters = letters_of(piece)
        if len(letters) > 1 and VALUES.keys() & set(letters):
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
        return "[ap]m" if letter in "pP" else ".+?"
    return r"\s+" if piece.isspace() else re.escape(piece)


def _ways_to_split(figures: str, letters: str, is_start: bool = True) -> int:
    """In how many ways the figures can be shared among the codes with these letters."""
    if not figures or not letters:
        return 1 if figures == letters else 0
    widths = {"Y": [4], "y": [1, 2] if is_start else [2]}.get(letters[0], [1, 2])
    ways = 0
    for width in widths:
        if width <= len(figures) and int(figures[:width]) in VALUES.get(letters[0], ()):
            ways += _ways_to_split(figures[width:], letters[1:], is_start=False)
    return ways
