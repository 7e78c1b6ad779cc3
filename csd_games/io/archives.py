"""Zip archives, and the choice among the parts of a file: its members, or its sheets."""

import bz2
import copy
import re
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import NamedTuple

from csd_games.errors import CSDError
from csd_games.io.document import Document, shown
from csd_games.io.options import option
from csd_games.io.unpacking import check_size
from csd_games.support.text import listing

__all__ = ["Part", "member_bytes", "members", "unpacking"]

PAPERWORK = re.compile(
    r"(.*/)?(__MACOSX/.*|\.[^/]*|thumbs\.db|(read.?me|licen[cs]e|copying|citation)\b[^/]*)"
    r"|.*\.(html?|pdf|png|jpe?g|svg|docx?|bib|rpt)",
    re.IGNORECASE,
)
GRAPH_FILES = ".csv", ".graphml", ".gml"
# Archives that are known by a member, and that hold a network but no graph file.
FOREIGN = {
    r"(.*/)?(stop_times|agency)\.txt": "a GTFS transit feed, which is not read. For a graph, sort "
    "stop_times.txt by trip_id and stop_sequence, and write each stop_id with the next one of its "
    "trip as an edge list",
    r".*\.sh[px]": "a shapefile, which is not read. For a graph, load its lines with "
    "geopandas.read_file, join them with momepy.gdf_to_nx, and save that with "
    "networkx.write_edgelist and data=False",
}


class Part(NamedTuple):
    """A member or a sheet. It is unpacked only when it is read."""

    keyword: str  # The option that picks it.
    name: str
    document: Document
    unpack: Callable[[], bytes]

    def choice(self, outcome: object, fit: str) -> str:
        """The option that picks this part, and what that leads to."""
        if isinstance(outcome, Exception):
            fit = f"is refused{str(outcome).removeprefix(self.document.name)}"
        return f"{self.document.options.spell(self.keyword, self.name[:100])} {fit}"


@contextmanager
def unpacking(document: Document) -> Iterator[None]:
    """Turn whatever a library raises on a damaged file into our error."""
    try:
        yield
    except (CSDError, KeyboardInterrupt, SystemExit, GeneratorExit):
        raise
    except MemoryError:
        raise document.error("The file is too large to unpack in the memory at hand.") from None
    except BaseException as error:  # A panic in calamine's Rust is no Exception.
        raise document.error(
            f"The file is damaged, cut short or locked with a password: {str(error)[:200]}."
        ) from error


def members(archive: zipfile.ZipFile, document: Document) -> list[Part]:
    """The files of data, or the one that the options name."""
    if document.is_part:
        raise document.error("An archive inside another is not read. Unpack the outer one.")
    if "[Content_Types].xml" in archive.namelist():
        raise document.error("The file is an Office document, but no workbook.")
    files = [info for info in archive.infolist() if not info.filename.endswith("/")]
    if (wanted := document.options.member) is None:
        chosen = [info for info in files if not PAPERWORK.fullmatch(info.filename)]
    else:
        chosen = [info for info in files if info.filename == wanted]
        chosen = chosen or [info for info in files if info.filename.endswith(f"/{wanted}")]
    trips = [info for info in chosen if info.filename.rpartition("/")[2] == "stop_times.txt"]
    if trips and document.options.prefix == "allowed-":  # A GTFS feed's trips are scans.
        chosen = trips
    for pattern, kind in FOREIGN.items() if chosen is not trips else ():
        if any(re.fullmatch(pattern, info.filename, re.IGNORECASE) for info in chosen):
            other = next((i.filename for i in chosen if i.filename.endswith(GRAPH_FILES)), None)
            more = f" If it has a graph too, use {option('member', other)}." if other else ""
            raise document.error(f"The zip archive is {kind}.{more}")
    if not chosen:
        names = listing([shown(info.filename) for info in files], 10) or "nothing"
        lacking = "no file of data" if wanted is None else f"no {option('member', wanted)}"
        raise document.error(f"The zip archive has {lacking}. It holds {names}.")
    check_size(sum(info.file_size for info in chosen), document)
    inner = {info: document.part(f"{document.name}/{info.filename}") for info in chosen}
    return [
        Part("member", i.filename, d, partial(member_bytes, archive, i, d))
        for i, d in inner.items()
    ]


def member_bytes(archive: zipfile.ZipFile, info: zipfile.ZipInfo, document: Document) -> bytes:
    """A member's bytes, and never many more than the archive declares.

    For bzip2 and LZMA, zipfile unpacks all that a read takes in, which can be gigabytes. So bzip2,
    which has checksums of its own, is taken out as it is stored, and the reads of LZMA are short.
    """
    data, size, is_bzip2 = bytearray(), info.file_size, info.compress_type == zipfile.ZIP_BZIP2
    if is_bzip2:
        info = copy.copy(info)
        info.compress_type, info.file_size = zipfile.ZIP_STORED, info.compress_size
        del info.CRC
    with unpacking(document), archive.open(info) as stored:
        stream = bz2.BZ2File(stored) if is_bzip2 else stored
        while chunk := stream.read(2**12 if info.compress_type == zipfile.ZIP_LZMA else 2**18):
            data += chunk
            if len(data) > size:
                raise document.error("The archive is damaged: it holds more than it declares.")
    return bytes(data)
