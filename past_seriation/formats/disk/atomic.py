"""Writing a file so that a full disk or a kill leaves the old one whole."""

import errno
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from past_seriation.errors import InputError


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A binary file that takes the place of `path` once the block ends without an error."""
    # Through a link, it is the linked file that the user means to replace.
    target = Path(os.path.realpath(path))
    draft = target.parent / f".{target.name[:40]}.{secrets.token_hex(4)}.part"
    try:
        check_replaceable(target)
        with draft.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):  # There may be no old file, or no modes on this kind of disk.
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise refusal(path, error) from error
    finally:
        with suppress(OSError):
            draft.unlink()


def refusal(path: Path, error: OSError) -> InputError:
    text = f"Cannot save {path}: {error.strerror or error}."
    if isinstance(error, PermissionError | BlockingIOError) and path.is_file():
        text += " If it is open, close it in Excel or whichever program has it, and try again."
    return InputError(text)


def write_bytes(path: Path, content: bytes) -> None:
    with replacing(path) as file:
        file.write(content)


def check_replaceable(target: Path) -> None:
    """Renaming would succeed over a read-only file or a device, which nobody intends."""
    if not target.exists():
        return
    if not target.is_file():
        raise OSError(errno.EINVAL, "it is a folder or a device, not a file")
    if not os.access(target, os.W_OK):
        raise OSError(errno.EACCES, "the file is read-only")
