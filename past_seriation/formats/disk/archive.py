"""Opening zip archives, as workbooks and projects are, without trusting them."""

import struct
import zipfile
import zlib
from contextlib import suppress
from pathlib import Path

from past_seriation.errors import InputError

#: What zipfile, and the parsers of what it holds, raise on a damaged file.
DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    struct.error,
    EOFError,
    OSError,
    RuntimeError,
    LookupError,
    ValueError,
    OverflowError,
    SyntaxError,
)
#: Real worksheets pack to about a tenth. Beyond this they are a few bytes repeated without end.
_MAX_PACKING = 100
_SMALL_PART = 5_000_000


def members_of(path: Path) -> list[str]:
    """The names in an archive, and none if the file is no sound archive."""
    with suppress(*DAMAGE), zipfile.ZipFile(path) as archive:
        return archive.namelist()
    return []


def check_packing(path: Path, part: zipfile.ZipInfo, advice: str) -> None:
    if part.file_size > max(_SMALL_PART, _MAX_PACKING * part.compress_size):
        raise InputError(
            f"{path.name} unpacks to {part.file_size / 1e6:,.0f} MB, more than {_MAX_PACKING} "
            f"times its size, which is the limit. {advice}"
        )


def open_archive(path: Path, max_bytes: int, advice: str) -> zipfile.ZipFile:
    """Refuses on the sizes that the archive declares, which zipfile never reads beyond."""
    archive = zipfile.ZipFile(path)
    members = archive.infolist()
    size = sum(member.file_size for member in members)
    if size > max_bytes:
        archive.close()
        raise InputError(
            f"{path.name} unpacks to {size / 1e9:,.1f} GB, and the limit is "
            f"{max_bytes / 1e9:g} GB. {advice}"
        )
    # zipfile unpacks other methods without a bound on each step.
    if any(m.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for m in members):
        archive.close()
        raise zipfile.BadZipFile("unsupported compression")
    return archive
