"""The one place where a file's bytes become text."""

import codecs
import re
import unicodedata
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from deap_fuzzy.errors import FROM_USER_CODE, InputError, InputWarning, unknown
from deap_fuzzy.models.parsing import limits

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gbk", "cp949", "cp950"]
# In these a sign has bytes of its own, which tell the code page even if every name is in English.
_SIGN_PAGES = ("cp932", "gbk", "cp949", "cp950", "euc_jp")
# Half the bytes of Japanese kana are plain letters, so its words do not look foreign.
_KANA_BYTES = re.compile(rb"(?:\x82[\x9f-\xf1]|\x83[\x40-\x96]){2}")
_SOUND_PER_STRAY = 3  # so many sound UTF-8 accents for each bad byte are no accident
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1b-\x1f]")
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\u00ad"))


@contextmanager
def located(place: object) -> Iterator[None]:
    """Put a file's name, or a place in it, before the message of an input error."""
    try:
        yield
    except InputError as error:
        if FROM_USER_CODE in getattr(error, "__notes__", ()):
            raise
        raise InputError(f"{place}: {error}") from None


def read_bytes(path: Path) -> bytes:
    try:
        limits.require_within("bytes", path.stat().st_size, limits.FILE_BYTES)
        with path.open("rb") as file:
            data = file.read(limits.FILE_BYTES + 1)  # a pipe or a device has no size to ask for
    except OSError as error:
        raise InputError(f"cannot read the file: {error.strerror}") from None
    limits.require_within("bytes", len(data), limits.FILE_BYTES)
    if not data:
        raise InputError("the file is empty")
    return data


def decode(data: bytes, path: Path, encoding: str | None = None) -> str:
    """The text of a file, with `\\n` ending each line."""
    known = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    known = known or encoding or _unmarked_unicode(data)
    page = known or _code_page(data)
    try:
        text = data.decode(page, errors="strict" if known else "replace")
    except LookupError:
        raise InputError(unknown("encoding", encoding, ["utf-8", "cp1250", "cp1252"])) from None
    except UnicodeError as error:
        raise InputError(f"the file is binary, or damaged text: {error}") from None
    text = text.rstrip("\x00\x1a").lstrip("\ufeff")
    if _CONTROL.search(text):
        raise InputError("the file is binary, not text")
    if not text.strip():
        raise InputError("the file is empty")
    if known is None:
        word = re.findall(r"\w*[^\x00-\x7f]\w*", text[:1_000_000])[:1]
        warnings.warn(
            f"{path}: the file is not Unicode, so it was read as {page}, which gives "
            f"{''.join(word)!r}. If that is wrong, name the code page with --encoding",
            InputWarning,
            stacklevel=1,
        )
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _unmarked_unicode(data: bytes) -> str | None:
    head = data[:4096]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 8 > 4 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    try:
        data.decode("utf-8")
    except UnicodeError:
        return None
    return "utf-8"


def _page_of_signs(data: bytes) -> str | None:
    """The East Asian code page in which a ± stands between numbers, or a ≤ fills a cell."""
    between_numbers = set(re.findall(rb"\d ?([\x81\xa1].) ?\d", data))
    alone = set(re.findall(rb'[,;\t|"] ?([\x81\xa1].) ?[,;\t|"]', data))
    for found, signs in ((between_numbers, "±"), (alone, "≤≥≦≧"), (between_numbers, "～〜∼")):
        for page in _SIGN_PAGES:
            if found & {sign.encode(page, "ignore") for sign in signs}:
                with suppress(UnicodeError):
                    data.decode(page)
                    return page
    return None


def _code_page(data: bytes) -> str:
    """Lone accents mean a Latin alphabet. Whole words of other letters need a closer look."""
    if page := _page_of_signs(data):
        return page
    as_unicode = data[:1_000_000].decode("utf-8", "replace")
    stray = as_unicode.count("\ufffd")
    if 0 < _SOUND_PER_STRAY * stray <= len(re.findall("[\xa0-\u017f]", as_unicode)):
        return "utf-8"
    with suppress(UnicodeError):
        if _KANA_BYTES.search(data) and data.decode("cp932"):
            return "cp932"
    words = re.findall(rb"[\x80-\xff][\x40-\xff]*[\x80-\xff]", data[:1_000_000])
    foreign = [word for word in words if sum(byte > 127 for byte in word) > max(2, 0.7 * len(word))]
    if not foreign:
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(b" ".join(foreign), cp_isolation=_OTHER_SCRIPTS).best()
    return best.encoding if best else "cp1251"


def cleaned(text: str) -> str:
    """A name or a cell without stray spaces or invisible marks, with accents composed."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    return " ".join(text.split())


def folded(text: str) -> str:
    """A form that is equal for names that differ only in case, spacing or character width."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", cleaned(text))
    return " ".join(text.casefold().replace("_", " ").split())
