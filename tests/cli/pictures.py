"""Measures how far two files of one figure differ, in ways that a change of font hardly moves."""

import re
import unicodedata
import zlib
from typing import NamedTuple

import numpy as np
from PIL import Image
from scipy import ndimage

SHADE = 64  # of 255: two colours nearer than this may differ only in how an edge was smoothed
SAMPLES = 40  # points compared along each line of a PDF


def stray_pixels(first, second, reach):
    """How many pixels of either PNG have a colour that the other lacks within `reach` pixels."""
    one, other = (np.array(Image.open(path).convert("RGB"), np.int16) for path in (first, second))
    assert one.shape == other.shape
    return _unmatched(one, other, reach) + _unmatched(other, one, reach)


def _unmatched(image, other, reach):
    window = (2 * reach + 1, 2 * reach + 1, 1)
    too_dark = image < ndimage.minimum_filter(other, window) - SHADE
    too_light = image > ndimage.maximum_filter(other, window) + SHADE
    return int((too_dark | too_light).any(axis=2).sum())


class Page(NamedTuple):
    """What a PDF draws, in the order drawn."""

    texts: list  # of strings
    pens: list  # for each line or area, its colours and dashes
    shapes: np.ndarray  # and evenly spaced places along it: (lines, SAMPLES, 2), in points


def read_pdf(path):
    """The page of a PDF that Matplotlib wrote. This reads no other PDF."""
    found = re.findall(rb"\n(\d+) 0 obj\n(.*?)\nendobj", path.read_bytes(), re.DOTALL)
    objects = {number.decode(): body.decode("latin-1") for number, body in found}
    everything = "\n".join(objects.values())
    content = _stream(objects[re.search(r"/Contents (\d+) 0 R", everything)[1]])
    fonts = {
        name: _characters(objects, objects[number])
        for name, number in re.findall(r"/(F\d+) (\d+) 0 R", everything)
    }
    text_block = re.compile(r"\bBT\b.*?\bET\b", re.DOTALL)
    texts = [_text(block, fonts) for block in text_block.findall(content)]
    pens, shapes = zip(*_lines(text_block.sub("", content)), strict=True)
    return Page(texts, list(pens), np.array(shapes))


def _stream(body):
    packed = body.partition("stream\n")[2]
    return zlib.decompressobj().decompress(packed.encode("latin-1")).decode("latin-1")


def _characters(objects, font):
    """The text that each of a font's codes stands for."""
    table = _stream(objects[re.search(r"/ToUnicode (\d+) 0 R", font)[1]])
    characters = {}
    for first, meanings in re.findall(r"<(\w+)> <\w+> \[(.*?)\]", table):
        for code, meaning in enumerate(re.findall(r"<(\w+)>", meanings), int(first, 16)):
            characters[code] = bytes.fromhex(meaning).decode("utf-16-be")
    return characters


def _text(block, fonts):
    text = ""
    for font, string in re.findall(r"/(F\d+) \S+ Tf|\(((?:\\.|[^\\)])*)\)", block, re.DOTALL):
        if font:
            characters = fonts[font]
            continue
        string = re.sub(r"\\(.)", lambda m: {"n": "\n", "r": "\r"}.get(m[1], m[1]), string)
        codes = np.frombuffer(string.encode("latin-1"), ">u2")
        text += "".join(characters[code] for code in codes)
    return unicodedata.normalize("NFKC", text)  # "fi" may be one glyph or two


def _lines(content):
    """Yield the pen and the shape of each line or area. Operands come before their operator."""
    pen, corners, operands = {}, [], []
    for word in content.split():
        if not word.isalpha():
            operands.append(word)
            continue
        if word in ("m", "l", "c"):  # move, line and curve, each to its last two operands
            corners.append([float(number) for number in operands[-2:]])
        elif word in ("RG", "G", "rg", "g", "scn", "d"):  # colours, hatching and dashes
            pen[word] = operands
        elif word in ("S", "f", "B") and corners:  # stroke, fill, or both
            yield dict(pen), _evenly_spaced(np.array(corners))
            corners = []
        operands = []


def _evenly_spaced(corners):
    """Matplotlib drops corners that would not show, so the corners themselves may differ."""
    lengths = np.linalg.norm(np.diff(corners, axis=0), axis=1)
    along = np.append(0, lengths.cumsum())
    places = np.linspace(0, along[-1], SAMPLES)
    return np.column_stack([np.interp(places, along, values) for values in corners.T])
