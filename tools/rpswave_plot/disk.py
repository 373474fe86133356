"""Writes a picture whole, or leaves the old one."""

from __future__ import annotations

import os
import shutil
import uuid
from pathlib import Path


def publish(content: bytes, path: Path) -> None:
    target = path.resolve()
    scratch = target.with_name(f".rpswave-{uuid.uuid4().hex}.tmp")
    try:
        with scratch.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())  # where a network file system tells of a full quota
        if target.exists():
            shutil.copymode(target, scratch)
        scratch.replace(target)
    except OSError as error:
        raise type(error)(f"cannot write '{path}': {error.strerror}") from error
    finally:
        scratch.unlink(missing_ok=True)
