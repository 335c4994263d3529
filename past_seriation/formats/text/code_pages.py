"""Guessing the code page of text that is not Unicode, from the names in it."""

import re
from collections.abc import Sequence

#: The encodings to offer, likeliest first.
ENCODINGS = {
    "utf-8": "Unicode (UTF-8)",
    "utf-16": "Unicode (UTF-16)",
    "cp1252": "Western European (Windows)",
    "cp1250": "Central European (Windows)",
    "cp1254": "Turkish (Windows)",
    "cp1257": "Baltic (Windows)",
    "cp1251": "Cyrillic (Windows)",
    "cp1253": "Greek (Windows)",
    "iso8859-2": "Central European (ISO)",
    "mac_roman": "Western European (Mac)",
    "cp850": "Western European (DOS)",
    "cp932": "Japanese (Shift JIS)",
    "gb18030": "Chinese (GB 18030)",
}
_LEGACY = [name for name in ENCODINGS if not name.startswith("utf")]
#: For each Latin code page, the accented letters of each language that is written in it.
_ALPHABETS = {
    "cp1252": "àâæçéèêëîïôœùûüÿ äöüßé áéíóúñüç àáâãçéêíóôõú àèéìòù àçèéíïòóúü æøåéö åäöé "
    "áðéíóúýþæöø",
    "cp1250": "áčďéěíňóřšťúůýž áäčďéíĺľňóôŕšťúýž ąćęłńóśźż áéíóöőúüű čćđšž ăâîşţ",
    "cp1254": "âçğıİîöşûü",
    "cp1257": "ąčęėįšųūž āčēģīķļņšūž äöõüšž",
}
_ALPHABETS["iso8859-2"] = _ALPHABETS["cp1250"]
_SIGNS = "‘’“”–—\xa0°±µ‰²×"
_WORD = re.compile(r"[^\x00-\x40\[-`{-\x7f]+")
#: In Windows' Western code page: a sign that names do not have, or three accents in a row.
_NOT_WESTERN = re.compile(rb"[^\x00-\x7f\x91-\x94\x96\x97\x9c\xa0\xb0\xc0-\xff]|[\xc0-\xff]{3}")
#: How much messier by charset-normalizer's measure a likelier encoding may read and still win.
_MESS_MARGIN = 0.05
_SAMPLE_BYTES, _SHOWN_BYTES = 20_000, 40


def likely_encodings(names: Sequence[bytes]) -> dict[str, str]:
    """The code pages that can read these names, likeliest first, each with one name as it reads."""
    sample = b" ".join(names)[:_SAMPLE_BYTES]
    spelt = [page for page in _ALPHABETS if _spells_a_language(sample, page)]
    is_western = not _NOT_WESTERN.search(sample)
    # Turkish ğ, ı and ş read as Icelandic letters, but Icelandic would have other accents too.
    if "cp1254" in spelt and re.search(rb"[\xf0\xfd\xfe\xdd\xde]", sample):
        spelt.insert(0, "cp1254")
    if not spelt or re.search(rb"[\xc0-\xff]{4}", sample):
        spelt = ["cp1252" if is_western else _least_messy(sample)]
    pages = [
        page
        for page in dict.fromkeys([*spelt, *_LEGACY])
        if page == spelt[0] or _reads(names, page)
    ]
    # The name that tells most of them apart is the one to show.
    example = max(
        (name[:_SHOWN_BYTES] for name in names[:200]),
        key=lambda name: len({name.decode(page, "replace") for page in pages[:4]}),
    )
    return {page: example.decode(page, "replace").strip() for page in pages}


def _reads(names: Sequence[bytes], page: str) -> bool:
    return "\ufffd" not in b" ".join(names[:1000]).decode(page, "replace")


def _spells_a_language(sample: bytes, page: str) -> bool:
    """A Western table may mix languages from word to word. Any other is held to one."""
    text = sample.decode(page, "replace")
    alphabets = [set(letters + letters.upper() + _SIGNS) for letters in _ALPHABETS[page].split()]
    parts = set(_WORD.findall(text)) if page == "cp1252" else {text}
    accents = ({letter for letter in part if not letter.isascii()} for part in parts)
    # Czech ě, Č, ř and ů read as Western letters, but in places where no Western word has them.
    is_czech = page == "cp1252" and re.search("ì[a-z]|[ÈÌ][a-z]{2}|ø[íá]|ù[a-z]", text)
    return not is_czech and all(any(own <= known for known in alphabets) for own in accents)


def _least_messy(sample: bytes) -> str:
    from charset_normalizer import from_bytes  # Slow to import, and seldom needed.

    mess = {
        name: match.chaos
        for match in from_bytes(sample, cp_isolation=_LEGACY, threshold=1.0)
        for name in match.could_be_from_charset
        if name in _LEGACY
    }
    least = min(mess.values(), default=0.0)
    good = (name for name in _LEGACY if name in mess and mess[name] <= least + _MESS_MARGIN)
    return next(good, "latin-1")
