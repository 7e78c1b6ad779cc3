"""The JSON lines that ``batch`` writes, and reads back to resume."""

import hashlib
import json
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO

from csd_adapters.cli.terminal import note
from csd_games import FileFormatError, InvalidValueError
from csd_games.io.atomic import own_descriptor

__all__ = ["Journal", "job_id", "open_journal"]

_ID_BYTES = 10
_FAR_BYTE = 2**31 - 2
_START = b'{"id": "' + b"00" * _ID_BYTES + b'", "source": '
_HEX_DIGITS_AS_ZERO = bytes.maketrans(b"123456789abcdef", b"0" * 15)


@dataclass(frozen=True)
class Journal:
    """A stream of results, and the jobs that an earlier run left in it."""

    stream: BinaryIO
    earlier: dict[str, bool]
    """For each job's id, whether it failed."""

    def write(self, record: dict[str, Any]) -> None:
        """Add a line at once, so that it outlasts a crash. The record starts with its ``id``."""
        self.stream.write(json.dumps(record).encode("ascii") + b"\n")
        self.stream.flush()


def job_id(*description: object) -> str:
    """A digest of whatever determines a result, which is the same in every process."""
    return hashlib.blake2b(ascii(description).encode(), digest_size=_ID_BYTES).hexdigest()


@contextmanager
def open_journal(path: Path | None) -> Iterator[Journal]:
    """Append to a file, or else write to standard output."""
    if path is None:
        yield Journal(sys.stdout.buffer, {})
        return
    with path.open("ab") as stream:
        if not path.is_file():
            yield Journal(stream, {})
            return
        _lock(stream, path)
        yield Journal(stream, _recover(path, is_shared=own_descriptor(path) is not None))


def _lock(stream: BinaryIO, path: Path) -> None:
    """Keep other runs out until the stream is closed or the process dies."""
    try:
        if sys.platform == "win32":
            import msvcrt

            stream.seek(_FAR_BYTE)  # A lock on Windows would keep readers out of its bytes.
            msvcrt.locking(stream.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        raise InvalidValueError(
            f"Another batch is writing to {path}. Wait for it to end, or use another --output."
        ) from None
    except OSError as error:
        note(f"Note: Cannot lock {path} ({error.strerror}). Let no other batch write to it.")


def _recover(path: Path, is_shared: bool) -> dict[str, bool]:
    """The jobs in a file, after removing a last line that a crash cut short.

    A shared file is a log behind standard output, where lines of other programs belong.
    """
    earlier, whole = {}, 0
    with path.open("r+b") as stream:
        for number, line in enumerate(stream, start=1):
            if _is_cut_short(line):
                stream.truncate(whole)
                break
            whole += len(line)
            if record := _record(line):
                earlier[record["id"]] = "error" in record
            elif line.strip() and not is_shared:
                raise FileFormatError(
                    f"{path}, line {number}: This is not a result of batch, so the file cannot "
                    "be resumed. Use another --output, or remove the line."
                )
    return earlier


def _is_cut_short(line: bytes) -> bool:
    """Whether this is the unfinished start of one of our lines. Nothing else may be removed."""
    start = line[: len(_START)].translate(_HEX_DIGITS_AS_ZERO)
    return not line.endswith(b"\n") and _START.translate(_HEX_DIGITS_AS_ZERO).startswith(start)


def _record(line: bytes) -> dict[str, Any] | None:
    try:
        record = json.loads(line)
    except (ValueError, RecursionError):
        return None
    is_ours = isinstance(record, dict) and isinstance(record.get("id"), str) and "source" in record
    return record if is_ours else None
