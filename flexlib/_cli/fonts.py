"""One note on the characters that a picture's fonts lack, where Matplotlib gives one for each."""

import re
from pathlib import Path

MISSING_GLYPH = re.compile(r"Glyph (?P<code>\d+) .* missing from font")
MOST_SHOWN = 10  # characters


def with_one_note_on_fonts(notes: list[str]) -> list[str]:
    """The other notes as they are, and then that one, if any character was missing."""
    others = []
    missing = []
    for note in notes:
        if found := MISSING_GLYPH.match(note):
            missing.append(chr(int(found["code"])))
        else:
            others.append(note)
    if not missing:
        return others
    return [*others, _advice(list(dict.fromkeys(missing)))]


def _advice(characters: list[str]) -> str:
    import matplotlib

    shown = " ".join(characters[:MOST_SHOWN])
    if len(characters) > MOST_SHOWN:
        shown += " …"
    font_lists = Path(matplotlib.get_cachedir(), "fontlist-*.json")
    return (
        f"the picture's fonts lack {shown}. Choose an installed font that has them, such as "
        'IPAexGothic for Japanese, and put the line "font.family: IPAexGothic" in a file named '
        "matplotlibrc in the current folder. If the font is newly installed, also delete "
        f"{font_lists}, so that Matplotlib looks for it"
    )
