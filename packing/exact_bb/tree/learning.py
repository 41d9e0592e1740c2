"""Walks a tree, and pauses at a column now and then to teach it a scale."""

from collections.abc import Callable

from packing.exact_bb.scales import Scales
from packing.exact_bb.tree.state import Tree
from packing.exact_bb.tree.walk import DUE
from packing.kernels.box import Box
from packing.weighing.teacher import Teacher


class Learner:
    """It serves one tree at a time, whose pools were made for this box."""

    def __init__(self, box: Box) -> None:
        self.box = box
        self._teachers = Teacher(box), Teacher(box.transposed())

    def tell(self, tree: Tree, scales: Scales) -> None:
        for teacher, axis, scale in zip(self._teachers, (tree.columns, tree.rows), scales, strict=True):
            if scale:
                teacher.tell(axis.pool, scale.weights, tree.stock.left)

    def run(self, tree: Tree, step: Callable[[int], int], budget: int) -> tuple[int, int]:
        """Call `step`, a walk of the tree, for about this much work. Return its last outcome and the work."""
        status, spent = tree.status[0], 0
        while True:
            if status["use_learning"]:
                status["due"] = min(teacher.due for teacher in self._teachers)
            outcome = step(budget - spent)
            spent += int(status["work"])
            if outcome != DUE:
                return outcome, spent
            clock, lines = int(status["clock"] + status["work"]), int(status["lines"])
            for teacher, axis in zip(self._teachers, (tree.columns, tree.rows), strict=True):
                if teacher.due <= clock:
                    is_hit, work = teacher.teach(axis.pool, tree.stock.left, axis.lines, lines, clock)
                    status["scales_learned"] += is_hit
                    spent += work
