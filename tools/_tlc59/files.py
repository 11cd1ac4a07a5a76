"""Writing a result on the host."""

import os
from pathlib import Path

from .errors import UserError


def write_whole(path: Path, content: bytes, source: Path) -> None:
    """Write all of `content` or nothing, and never over the file that it was made from."""
    if path.exists() and path.samefile(source):
        raise UserError(f"{path} is also the input; choose another name with -o")
    if path.exists() and not path.is_file():
        raise UserError(f"{path} is not a file; choose another name with -o")
    draft = path.with_name(f"{path.name}.{os.getpid()}.tmp")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    except OSError as error:
        raise UserError(f"cannot write {path}: {error.strerror}") from None
    finally:
        if draft.exists():
            draft.unlink()
