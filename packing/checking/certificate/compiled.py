"""Runs `tree.follow`: as the plain Python that it is or, for a large tree, compiled by Numba."""

import hashlib
import inspect
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from pickle import UnpicklingError
from typing import Any

import numpy as np

from packing.checking.certificate import reasons, stacking, tree, tree_scales
from packing.checking.certificate.box import RefusalError
from packing.checking.certificate.state import Tree

# Plain Python follows this many bytes sooner than Numba loads or, once loaded, starts.
PLAIN_BYTES, _PLAIN_BYTES_ONCE_LOADED = 50_000, 200


def follow_all(state: Tree, read: Callable[[int], bytes]) -> None:
    follow, depth, chunk = tree.follow, 0, read(2**20)
    is_large = len(chunk) > (
        _PLAIN_BYTES_ONCE_LOADED if compiled_follow.cache_info().currsize else PLAIN_BYTES
    )
    if is_large and compiled_follow():
        follow, state = compiled_follow(), Tree._make(map(_as_array, state))
        load(follow, state, b"")
    while chunk:
        depth, chunk = follow(state, chunk), read(2**20)
    if depth >= 0:
        raise RefusalError("the tree ends before its root is closed")


def load(function: Any, *arguments: Any) -> None:
    """Make the first call. A damaged cache is made again, and one that cannot be written is done without."""
    with suppress(OSError):
        try:
            function(*arguments)
        except (EOFError, UnpicklingError):
            function.recompile()
            function(*arguments)


def _as_array(part: Any) -> Any:
    if not len(part) or isinstance(part[0], int):
        return np.asarray(part, np.int64)
    layout = np.dtype([(name, np.int64) for name in vars(part[0])], align=True)
    return np.array([tuple(vars(record).values()) for record in part], layout)


@cache
def compiled_follow() -> Any:
    """None if Numba is not installed, or is switched off by NUMBA_DISABLE_JIT=1."""
    try:
        import numba.extending
    except ImportError:
        return None
    # Nothing is allocated, so counting references (_nrt) would only cost time.
    options = {"nogil": True, "boundscheck": True, "_nrt": False, "no_cfunc_wrapper": True}
    for function in filter(
        inspect.isfunction, (vars(reasons) | vars(stacking) | vars(tree) | vars(tree_scales)).values()
    ):
        numba.extending.register_jitable(forceinline=True, **options)(function)
    sources = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
    digest = hashlib.sha256(sources).digest()

    def follow(state: Tree, data: bytes) -> int:
        # Numba's cache watches only this file and what the closure holds: so that depends on all sources.
        return tree.follow(state, data) if len(digest) else 0

    try:
        return None if numba.config.DISABLE_JIT else numba.njit(cache=True, **options)(follow)
    except RuntimeError:  # There is no folder for the cache.
        return numba.njit(**options)(follow)
