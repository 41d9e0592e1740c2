"""Bounds that need no tree, each with the lines that prove it."""

from typing import NamedTuple

from packing.exact_bb.bounds import (
    area_bound,
    best_threshold,
    solve_pattern_lp,
    wide_pieces_bound,
    widest_shapes,
)
from packing.exact_bb.certifying.lines import (
    BY_AREA,
    MISFIT,
    PLAIN,
    has_misfit,
    keep_line,
    line,
    weights_line,
)
from packing.exact_bb.sheets.weights import Weighing, weigh_sheets
from packing.exact_bb.switches import A2Options
from packing.kernels.box import Box, least_by_shape
from packing.kernels.tasks import Task
from packing.weighing.pattern_lp import BOUND_UNIT


class Bound(NamedTuple):
    """No layout is shorter than `length`. If that is more than the box's, `text` is the proof."""

    length: int
    text: str


def by_formula(box: Box) -> Bound:
    """The best bound that needs no kernel. Of those that refute the box, the simplest."""
    if has_misfit(box):
        return Bound(box.length + 1, MISFIT)
    box = box.without_misfits()
    if (area := area_bound(box)) > box.length:
        return Bound(area, BY_AREA)
    wide = Bound(wide_pieces_bound(box), "weigh\n" + PLAIN + line("wide", [best_threshold(box)]))
    return max(wide, Bound(max(area, int(least_by_shape(box.lengths, box).max())), ""))


def by_patterns(box: Box) -> Task[Bound]:
    box = box.without_misfits()
    program = yield from solve_pattern_lp(box)
    if program is None:
        return Bound(0, "")
    across = weights_line(program.box, program.weights(BOUND_UNIT), program.knapsack.shift)
    return Bound(program.bound(), keep_line(box, widest_shapes(box).quantities) + "weigh\n" + PLAIN + across)


def by_sheets(box: Box) -> Task[Bound]:
    """The best of the weighings of `a2`, for a box whose `sheet` is set."""
    box, weighings = box.without_misfits(), list[Weighing]()
    yield from weigh_sheets(box, A2Options(), weighings.append)
    if not weighings:
        return Bound(0, "")
    best = max(weighings, key=lambda weighing: weighing.bound(box))
    pieces = best.shapes.repeat(box.quantities[best.shapes])
    text = keep_line(box, box.with_pieces(pieces).quantities) + "sheets\n"
    for side in (best.along, best.across):
        text += weights_line(box.only(pieces)[0], side.weights, side.shift)
    return Bound(best.bound(box), text)
