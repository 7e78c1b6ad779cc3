"""Turn a file's bytes into text, whatever program saved it."""

import codecs
import re
from contextlib import suppress
from typing import BinaryIO

from csd_games.io import limits
from csd_games.io.document import Document
from csd_games.io.unpacking import read_whole

__all__ = ["check_is_text", "marked_encoding", "preview", "read_text"]

# The marks of UTF-32 come first, because one of them starts with a mark of UTF-16.
MARKS = {
    rb"\xff\xfe\x00\x00|[^\x00]\x00\x00\x00[^\x00]\x00\x00\x00": "utf-32-le",
    rb"\x00\x00\xfe\xff|\x00\x00\x00[^\x00]\x00\x00\x00[^\x00]": "utf-32-be",
    rb"\xff\xfe|([^\x00]\x00){2}": "utf-16-le",
    rb"\xfe\xff|(\x00[^\x00]){2}": "utf-16-be",
    rb"\xef\xbb\xbf": "utf-8",
}
XML_DECLARATION = re.compile(rb"""\s*<\?xml[^>]{0,100}?encoding\s*=\s*["']([\w.-]+)""")
NOT_IN_1252 = rb"[\x81\x8d\x8f\x90\x9d]"
CONTROL_CHARACTERS = [chr(code) for code in range(32) if chr(code) not in "\t\n\v\f\r"]


def marked_encoding(head: bytes, document: Document) -> str | None:
    """The encoding that the options or the file's first bytes state, if they state one."""
    stated = document.options.encoding
    for mark, encoding in MARKS.items():
        # The name "utf-16" leaves the byte order to the file.
        if re.match(mark, head) and encoding.startswith(codecs.lookup(stated or encoding).name):
            return encoding
    if stated:
        return stated
    with suppress(LookupError, ValueError):
        encoding = declared[1].decode() if (declared := XML_DECLARATION.match(head)) else "utf-8"
        # Editors keep a declaration of UTF-16 when they save as UTF-8, so check it.
        is_credible = b"<?xml ".decode(encoding) == "<?xml "
        if is_credible and codecs.lookup(encoding).name not in ("utf-8", "ascii"):
            return encoding
    return None


def preview(head: bytes, encoding: str | None) -> str:
    """The start of a file as text, good enough to recognise its format."""
    return _tidy(head.decode(encoding or "utf-8", errors="replace"))


def read_text(document: Document, head: bytes, stream: BinaryIO) -> None:
    """Set the document's text, with plain line ends and no byte-order mark."""
    data, encoding = read_whole(stream, document), marked_encoding(head, document)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding or _is_mostly_utf8(data):
            line = preview(bytes(data[: error.start]), encoding).count("\n") + 1
            cause = f"The text is not valid {encoding or 'utf-8'}."
            raise document.error(f"{cause} If it is intact, {_hint(document)}.", line) from None
        encoding = "Latin-1" if re.search(NOT_IN_1252, data) else "Windows-1252"
        text = data.decode(encoding)
        document.notice(f"Read it as {encoding}, not UTF-8; if names are wrong, {_hint(document)}.")
    document.is_utf16 = "16" in (encoding or "")
    text = _tidy(text).rstrip("\x1a")  # DOS programs end a file with this character.
    document.check_limit(text.count("\n"), limits.MAX_LINES, "lines")
    document.text = text if text.endswith("\n") else text + "\n"


def check_is_text(document: Document) -> None:
    text = document.text
    if controls := [place for place in map(text.find, CONTROL_CHARACTERS) if place >= 0]:
        first = min(controls)
        raise document.error(
            f"The control character {text[first]!r} does not belong in a text. "
            f"Delete it, or if the file is intact, {_hint(document)}.",
            text.count("\n", 0, first) + 1,
        )


def _hint(document: Document) -> str:
    return f"name its encoding, as in {document.options.spell('encoding', 'cp1251')}"


def _is_mostly_utf8(data: bytearray) -> bool:
    """Whether the faults are stray bytes. A code page would then garble all the other accents."""
    text = data.decode(errors="replace")
    faults = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", errors="ignore")) >= 2 * faults


def _tidy(text: str) -> str:
    text = text.replace("\ufeff", "")  # Files joined with cat have marks in the middle, too.
    for line_end in ("\r\r\n", "\r\n", "\r"):
        if "\r" in text:  # Far quicker than a search for several characters.
            text = text.replace(line_end, "\n")
    return text if "\n" in text else text.replace("\x85", "\n").replace("\u2028", "\n")
