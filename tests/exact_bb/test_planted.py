from collections import Counter

import pytest

from tests.exact_bb.planted import Case

CASES = range(140)


def test_the_tree_reaches_a_planted_leaf_past_unstackable_ones():
    seen = Counter()
    for number in CASES:
        case = Case(number)
        outcome = case.outcome()
        assert outcome != "lost", f"case {number}"
        if outcome == "reached":
            seen.update(name for name, count in case.search.counts.items() if count)
            seen.update(vetoes=case.vetoes > 0, narrowed=case.narrowed)
    assert all(
        seen[name] >= 5
        for name in (
            "vetoes",
            "narrowed",
            "scales_learned",
            "splits",
            "memory",
            "left_shift",
            "balance",
            "mirror",
        )
    )


def forget_the_leaves(_, tree):
    if tree.status["no_y_levels"][0]:
        tree.status["leaves"] = tree.levels["leaves"] = 0


def spend_the_mirror_twice(_, tree):
    status = tree.status[0]
    if status["half"]:
        status["mirror_x"] = (status["length"] - tree.rows.least[status["mirror_shape"]]) // 2


@pytest.mark.parametrize("sabotage", [forget_the_leaves, spend_the_mirror_twice])
def test_an_unsound_tree_loses_a_planted_leaf(sabotage):
    assert any(Case(number, sabotage).outcome() == "lost" for number in CASES)
