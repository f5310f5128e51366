"""From bytes to text. A file that does not mark its encoding gets the one in which its words look right."""

import codecs
import re
import unicodedata
from typing import NamedTuple

CODE_PAGES = {
    "utf-8": "Unicode (UTF-8)",
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1254": "Turkish",
    "cp1257": "Baltic",
    "cp1258": "Vietnamese",
    "cp850": "Western European (DOS)",
    "mac-roman": "Western European (Mac)",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp874": "Thai",
    "cp932": "Japanese",
    "gbk": "Chinese, simplified",
    "cp950": "Chinese, traditional",
    "cp949": "Korean",
}
_LATIN = ("cp1252", "cp1250", "cp1254", "cp1257", "cp850", "mac-roman")
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_SAMPLE_WORDS = 2_000
_STRAY_BYTE = re.compile("[\udc80-\udcff]")


class Decoded(NamedTuple):
    text: str
    code_page: str = ""
    """Empty if the file left no doubt."""
    example: str = ""
    """A word that shows whether the code page is right."""


def wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32, by its mark or by its zero bytes."""
    for mark, name in _MARKS.items():
        if data.startswith(mark):
            return name
    even, odd = data[0:400:2].count(0), data[1:400:2].count(0)
    if max(even, odd) > len(data[:400]) / 4 and min(even, odd) < max(even, odd) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def decode(data: bytes, code_page: str = "", local_letters: frozenset[str] = frozenset()) -> Decoded:
    """`local_letters` are those of the area's place names. Raises ValueError with the place of the fault."""
    if wide := wide_encoding(data):
        return Decoded(_strictly(data, wide))
    data = data.removeprefix(codecs.BOM_UTF8)
    text = data.decode("utf-8", "surrogateescape")
    strays = len(_STRAY_BYTE.findall(text))
    if not strays:
        return Decoded(text)
    words = list(dict.fromkeys(word for word in re.split(rb"[\x00-\x2f:;]+", data[:2_000_000]) if not word.isascii()))
    if not code_page and len(text) - len(text.encode("ascii", "ignore")) >= 2 * strays:
        # UTF-8, to which an older program has added a line or a letter.
        example = next(word for word in text.replace(",", " ").replace(";", " ").split() if _STRAY_BYTE.search(word))
        return Decoded(_mended(text), "utf-8", _mended(example))
    code_page = code_page or _likeliest(words[:_SAMPLE_WORDS], local_letters)
    # A wrong choice must still give a preview, in which to see that and choose again.
    text = _mended(text) if code_page == "utf-8" else data.decode(code_page, "replace")
    samples = [word.decode(code_page, "replace") for word in words[:_SAMPLE_WORDS]]
    return Decoded(text, code_page, next(filter(str.isalpha, samples), samples[0] if samples else ""))


def _strictly(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        row = data[: error.start].decode(encoding, "replace").count("\n") + 1
        raise ValueError(f"row {row} is not text in the encoding {encoding}") from error


def _mended(text: str) -> str:
    return _STRAY_BYTE.sub(lambda stray: bytes([ord(stray[0]) - 0xDC00]).decode("cp1252", "replace"), text)


def _likeliest(words: list[bytes], local_letters: frozenset[str]) -> str:
    sample = b" ".join(words)
    readings = {}
    for page in list(CODE_PAGES)[1:]:
        try:
            readings[page] = sample.decode(page)
        except UnicodeDecodeError:
            continue

    def local_share(page: str) -> float:
        letters = [letter for letter in readings[page].lower() if not letter.isascii()]
        return sum(letter in local_letters for letter in letters) / max(1, len(letters))

    # Latin alphabets have an accent here and there; other scripts have whole words beyond ASCII.
    in_runs = sum(map(len, re.findall(rb"[\x80-\xff]{3,}", sample)))
    if 2 * in_runs <= sum(byte > 127 for byte in sample):
        latin = (page for page in _LATIN if page in readings)
        return max(latin, key=lambda page: (-_oddities(readings[page]), local_share(page) > 0.9))
    best = max(readings, key=local_share)
    if local_share(best) > 0.7:
        return best
    from charset_normalizer import from_bytes

    match = from_bytes(sample, cp_isolation=[page for page in readings if page not in _LATIN]).best()
    names = {codecs.lookup(page).name: page for page in readings}
    return names.get(codecs.lookup(match.encoding).name, best) if match else best


def _oddities(text: str) -> int:
    """Signs in the middle of words, and capitals after small letters."""
    count = 0
    for before, letter, after in zip(f" {text}", text, f"{text[1:]} ", strict=False):
        if not letter.isascii() and letter not in "’–—\xa0":
            is_sign = unicodedata.category(letter) not in ("Ll", "Lu") and before.isalpha() and after.isalpha()
            count += is_sign or (letter.isupper() and before.islower())
    return count
