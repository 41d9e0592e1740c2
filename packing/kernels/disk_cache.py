"""Keeps compiled kernels on disk, in place of Numba's own cache.

That one fails on a damaged file or a full disk, runs code that it has not checked, and has an index in which
two processes can cross their entries. Here each entry is one file, with a checksum, that appears whole.
"""

import hashlib
import os
import pickle
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any
from uuid import uuid4

from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.runtime import rtsys
from numba.core.serialize import dumps

_CHECKSUM_BYTES = hashlib.sha256().digest_size


def is_writable(folder: Path) -> bool:
    """Tries once. On Windows, `tempfile` takes a refusal for a clash of names, and goes on trying."""
    probe = folder / uuid4().hex
    try:
        folder.mkdir(parents=True, exist_ok=True)
        probe.touch()
        probe.unlink()
    except OSError:
        return False
    return True


class DiskCache(NullCache):  # type: ignore[misc]
    """The machine code of one function. A bad entry is made again; an unwritable one is done without."""

    def __init__(self, folder: Path, function: str) -> None:
        self._folder = folder
        self._function = function

    def _path(self, signature: Any, codegen: Any) -> Path:
        key = (self._function, signature, codegen.magic_tuple(), sys.implementation.cache_tag)
        return self._folder / f"{hashlib.sha256(repr(key).encode()).hexdigest()[:32]}.bin"

    def load_overload(self, signature: Any, target_context: Any) -> Any:
        try:
            stored = self._path(signature, target_context.codegen()).read_bytes()
        except OSError:
            return None
        checksum, entry = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
        if checksum != hashlib.sha256(entry).digest():
            return None
        # Finished code needs only the runtime. Numba's own cache also loads all that the compiler would need.
        rtsys.initialize(target_context)
        return CompileResult._rebuild(target_context, *pickle.loads(entry))

    def save_overload(self, signature: Any, compiled: Any) -> None:
        # Such code holds addresses in this process.
        if compiled.lifted or compiled.library.has_dynamic_globals:
            return
        entry = dumps(compiled._reduce())
        draft = self._folder / uuid4().hex
        try:
            draft.write_bytes(hashlib.sha256(entry).digest() + entry)
            os.replace(draft, self._path(signature, compiled.codegen))
        except OSError:
            with suppress(OSError):
                draft.unlink()
