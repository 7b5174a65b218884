"""Writing a file so that a crash leaves either the old one or the new one."""

import os
from collections.abc import Mapping
from pathlib import Path

from deap_fuzzy.errors import InputError


def write_atomically(contents: Mapping[Path, bytes]) -> None:
    """Write every file in full under a temporary name, and only then rename them all."""
    drafts = {path: path.with_name(f".{path.name}.partial") for path in contents}
    try:
        for path, draft in drafts.items():
            with draft.open("wb") as file:
                file.write(contents[path])
                file.flush()
                os.fsync(file.fileno())
        for path, draft in drafts.items():
            draft.replace(path)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
    finally:
        for draft in drafts.values():
            if draft.is_file():
                draft.unlink()


def require_writable(folder: Path, *names: str) -> None:
    """Create a folder, and prove that files of these names can be written in it."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        probe = folder / f".probe-{os.getpid()}"
        probe.write_bytes(b"probe")
        probe.unlink()
    except OSError as error:
        cause = "it is a file" if folder.is_file() else error.strerror
        raise InputError(f"cannot write to the folder {folder}: {cause}") from None
    for name in names:
        if (folder / name).is_dir():
            raise InputError(f"cannot write {folder / name}: it is a folder")
