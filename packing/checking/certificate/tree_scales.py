"""The scales of a tree. Its moves can give new ones, with a weight for each piece in each pose."""

from packing.checking.certificate.box import ACROSS, RefusalError
from packing.checking.certificate.scales import LIMIT
from packing.checking.certificate.state import CELLS, MOST_SCALES, Tree


def scale_start(tree: Tree, number: int) -> int:
    if number >= MOST_SCALES:
        raise RefusalError("there is no such scale")
    return number * (2 + CELLS + len(tree.pieces))


def add_weight(tree: Tree, weight: int) -> None:
    status = tree.status[0]
    if status.weights >= len(tree.poses):
        raise RefusalError("a scale has too many weights, or comes straight after another")
    tree.poses[status.weights].weight, status.weights = weight, status.weights + 1


def set_scale(tree: Tree, number: int, axis: int) -> None:
    """Sides are rounded down to cells, which only lets more pieces fit in a line."""
    status, scale, total = tree.status[0], tree.scales[scale_start(tree, number) :], 0
    room, extent = (status.width, status.length) if axis == ACROSS else (status.length, status.width)
    for pose in tree.poses:
        total += pose.weight
    if status.weights != len(tree.poses) or total >= LIMIT // extent:
        raise RefusalError("a scale has too few weights, or is too large for 64 bits")
    scale[0], scale[1], status.weights = axis, 0, len(tree.poses) + 1
    while room >> scale[1] >= CELLS:
        scale[1] += 1
    for cell in range(CELLS):
        scale[2 + cell] = 0
    for piece in range(len(tree.pieces)):
        one, other = tree.poses[2 * piece], tree.poses[2 * piece + 1]
        sides = (one.width, other.width) if axis == ACROSS else (one.length, other.length)
        runs = (one.length, other.length) if axis == ACROSS else (one.width, other.width)
        scale[2 + CELLS + piece] = min(one.weight * runs[0], other.weight * runs[1])
        for cell in range(room >> scale[1], -1, -1):
            most = scale[2 + cell]
            for cells, weight in ((sides[0] >> scale[1], one.weight), (sides[1] >> scale[1], other.weight)):
                most = max(most, scale[2 + cell - cells] + weight if cells <= cell else 0)
            scale[2 + cell] = most
