"""Short searches that leave out branches at random. They find layouts, and prove nothing."""

from numpy.random import Generator

from packing.backend.problem import IntArray
from packing.exact_bb.scales import Scales
from packing.exact_bb.switches import A2Options
from packing.exact_bb.tree.learning import Learner
from packing.exact_bb.tree.memory import Memory
from packing.exact_bb.tree.parts import steps, with_scales_of
from packing.exact_bb.tree.state import layout_of, plant
from packing.exact_bb.tree.walk import FOUND
from packing.kernels.box import Box
from packing.kernels.tasks import MILLISECOND, Task

# The share of the slack that a dive may spend in the first half, and the branches in 1024 that it skips.
_EARLY_WASTES, _SKIPS = (0.0, 0.05, 0.1, 0.15, 0.2, 0.3, 0.45), (0, 30, 100, 250)
_WORK, _MEMORY_WORDS = 5 * MILLISECOND, 2**16


def dive(box: Box, scales: Scales, options: A2Options, generator: Generator) -> Task[IntArray]:
    """Dive again and again until there is a layout. Each dive has the scales that those before it learnt."""
    tree, learner = plant(box, options), Learner(box)
    learner.tell(tree, scales)
    while True:
        tree = with_scales_of(tree, plant(box, options, generator.choice(_EARLY_WASTES)))
        tree.status["skips"], tree.status["luck"] = generator.choice(_SKIPS), generator.integers(2**62)
        outcome, work = learner.run(tree, steps(tree, Memory.of(_MEMORY_WORDS)), _WORK)
        if outcome == FOUND:
            return layout_of(tree)
        yield work + MILLISECOND // 2
