"""Subset sums in two machine words, for the inner loops. `subset_sums` says what the bits mean."""

import numpy as np
from numba.cpython.unsafe.numbers import leading_zeros

from packing.kernels.compiled import inline_kernel

CELLS = 128

# The low word and the high word.
Sums = tuple[np.uint64, np.uint64]


@inline_kernel
def no_pieces() -> Sums:
    return np.uint64(1), np.uint64(0)


@inline_kernel
def _plus(sums: Sums, shift: int, side: int) -> Sums:
    low, high = sums
    cells = side >> shift
    if cells << shift != side:
        low, high = low | low << np.uint64(1), high | high << np.uint64(1) | low >> np.uint64(63)
    bits, zero = np.uint64(cells & 63), np.uint64(0)
    low, high = low << bits, high << bits | (low >> np.uint64(1)) >> (np.uint64(63) - bits)
    return (low if cells < 64 else zero), (high if cells < 64 else low if cells < CELLS else zero)


@inline_kernel
def with_piece(sums: Sums, shift: int, side: int, other_side: int) -> Sums:
    """Allow one more piece, which adds either side or nothing. A side of 0 is no choice."""
    low, high = _plus(sums, shift, side)
    if other_side:
        other_low, other_high = _plus(sums, shift, other_side)
        low, high = low | other_low, high | other_high
    return sums[0] | low, sums[1] | high


@inline_kernel
def has_all_from(sums: Sums, cell: int) -> bool:
    """Then no side of this many cells or more adds a sum."""
    low, high = ~sums[0], ~sums[1]
    return bool((127 - np.int64(leading_zeros(high)) if high else 63 - np.int64(leading_zeros(low))) < cell)


@inline_kernel
def unfillable(sums: Sums, shift: int, room: int) -> int:
    """How much of `room` stays empty, at the least, whichever pieces fill it."""
    cell = room >> shift
    mask = np.uint64(0xFFFFFFFFFFFFFFFF) >> np.uint64(63 - (cell & 63))
    low, high = (sums[0] & mask, np.uint64(0)) if cell < 64 else (sums[0], sums[1] & mask)
    highest = 127 - np.int64(leading_zeros(high)) if high else 63 - np.int64(leading_zeros(low))
    return max(0, room + 1 - int((highest + 1) << shift)) if cell < CELLS else 0
