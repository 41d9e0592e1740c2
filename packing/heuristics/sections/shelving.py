"""Shelves by best fit, longest piece first. With thousands of different pieces they waste very little."""

from bisect import bisect_left, insort

import numpy as np

from packing.backend.problem import IntArray
from packing.kernels.box import Box
from packing.kernels.tasks import Task

_SLICE, _WORK_PER_PIECE = 2000, 1500


def _best_fit(sizes: IntArray, room: int) -> Task[tuple[IntArray, IntArray]]:
    """Put each size in the fullest bin that takes it. Return the bin of each, and where it begins there."""
    # An open bin is one number, so that it sorts quickly: its free room times `most`, plus its own number.
    open_bins: list[int] = []
    numbers, starts = [], []
    bins, most, least = 0, len(sizes), int(sizes.min())
    for size in sizes.tolist():
        at = bisect_left(open_bins, size * most)
        if at < len(open_bins):
            free, number = divmod(open_bins.pop(at), most)
        else:
            free, number, bins = room, bins, bins + 1
        numbers.append(number)
        starts.append(room - free)
        if free - size >= least:
            insort(open_bins, (free - size) * most + number)
        if len(numbers) % _SLICE == 0:
            yield _SLICE * _WORK_PER_PIECE
    return np.array(numbers), np.array(starts)


def shelve(box: Box, poses: IntArray) -> Task[IntArray]:
    """Rows for pieces in these poses, with the shelves dealt to sheets in the same way."""
    poses = poses[np.lexsort((-box.widths[poses], -box.lengths[poses]))]
    shelves, ys = yield from _best_fit(box.widths[poses], box.width)
    lengths = box.lengths[poses[np.unique(shelves, return_index=True)[1]]]
    if box.sheet:
        sheets, starts = yield from _best_fit(lengths, box.sheet)
        starts = starts + sheets * box.sheet
    else:
        starts = lengths.cumsum() - lengths
    return np.column_stack([poses, starts[shelves], ys])
