"""Each rule of the checker refuses what it should, and none can be switched off unnoticed."""

import ast
import gzip
import re
import subprocess
import sys
from decimal import Decimal
from pathlib import Path
from types import ModuleType

import pytest

import packing
from packing.checking import certificate
from packing.checking.certificate.file import certified_bound
from tests.checking.certificate.forgeries import (
    CLOSED,
    FORGERIES,
    GOOD,
    PAST_LOWERED_LIMITS,
    THREE,
    TREE,
    WEIGHED,
    from_a_leaf,
    moves,
)
from tests.checking.certificate.forging import forge, header, seal
from tests.checking.certificate.genuine import UNSTACKABLE, genuine
from tests.checking.certificate.second_checker import accepts
from tests.strategies import build

FOLDER = Path(certificate.__file__).parent
# In an order in which each imports only those before it.
MODULES = (
    "box",
    "scales",
    "steps",
    "state",
    "tree_scales",
    "reasons",
    "stacking",
    "tree",
    "compiled",
    "file",
)


def verdict(check, path, instance, content):
    path.write_bytes(content)
    try:
        return check(instance, path)
    except packing.InvalidCertificateError as error:
        return str(error)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "job.cert"


@pytest.mark.parametrize(
    "content", [GOOD, *(forge(THREE, 6, TREE, moves(tree)) for tree in (CLOSED, WEIGHED))]
)
def test_a_proof_written_by_hand_is_accepted(content, path):
    assert verdict(certified_bound, path, THREE, content) == Decimal(6)
    assert accepts(THREE, content)


@pytest.mark.parametrize(("complaint", "instance", "content"), FORGERIES, ids=[case[0] for case in FORGERIES])
def test_a_forgery_is_refused_for_its_fault(complaint, instance, content, path):
    assert complaint in verdict(certified_bound, path, instance, content)


def test_a_change_to_any_byte_or_a_cut_at_any_byte_is_refused(path):
    for at in range(len(GOOD)):
        for content in (GOOD[:at], GOOD[:at] + bytes([GOOD[at] ^ 1]) + GOOD[at + 1 :]):
            assert "is refused" in verdict(certified_bound, path, THREE, content)


@pytest.mark.parametrize(
    ("start", "filling"),
    [
        (b"", b"\0"),
        (b"keep", b" 1"),
        (b"", b"transpose\n"),
        (b"tree 0 0 0\n", b"\0"),
        (b"tree 0 0 0\n", b"\x80"),
        (b"tree 0 0 0\n", b"\6"),
    ],
)
def test_a_file_that_unpacks_to_gigabytes_is_refused_at_its_start(start, filling, path):
    body = gzip.compress(start) + 2000 * gzip.compress(filling * (2**21 // len(filling)), 6)
    assert "is refused at line" in verdict(certified_bound, path, THREE, seal(header(THREE, 6) + body))


def test_a_body_that_is_not_whole_gzip_is_refused(path):
    for body in (b"weigh\n", gzip.compress(b"weigh\nwide 0\nwide 0\n")[:-3]):
        assert "is refused" in verdict(certified_bound, path, THREE, seal(header(THREE, 6) + body))


def test_the_example_of_the_page_is_a_proof(path):
    page = (FOLDER.parents[2] / "docs" / "certificates.md").read_text(encoding="utf-8")
    instance, text = build(5, [(2, 3, 2), (3, 4)]), re.search(r"```text\n(weigh.*?)```", page, re.DOTALL)[1]
    assert verdict(certified_bound, path, instance, forge(instance, 7, text)) == 7


def test_a_missing_file_is_bad_input(path):
    with pytest.raises(packing.InputError, match=r"job\.cert"):
        certified_bound(THREE, path)


class Switchable(ast.NodeTransformer):
    """Puts a switch on each test: a condition, or one side of its `or`, that leads straight to a refusal."""

    def __init__(self):
        self.tests = []

    def visit_If(self, node):
        self.generic_visit(node)
        if isinstance(node.body[0], ast.Raise) and "RefusalError" in ast.unparse(node.body[0]):
            is_or = isinstance(node.test, ast.BoolOp) and isinstance(node.test.op, ast.Or)
            sides = []
            for side in node.test.values if is_or else [node.test]:
                self.tests.append((ast.unparse(side), node.body[0].exc.args[0].value))
                sides.append(f"({len(self.tests) - 1} not in OFF and ({ast.unparse(side)}))")
            node.test = ast.parse(" or ".join(sides), mode="eval").body
        return node


@pytest.fixture
def switchable(monkeypatch):
    """A copy of the checker with low limits, its tests, and the set of those that are off."""
    transformer, off = Switchable(), set()
    monkeypatch.setitem(sys.modules, "copied", ModuleType("copied"))
    for name in MODULES:
        source = (FOLDER / f"{name}.py").read_text(encoding="utf-8").replace(certificate.__name__, "copied")
        module = ModuleType(f"copied.{name}")
        module.OFF = off
        monkeypatch.setitem(sys.modules, module.__name__, module)
        exec(
            compile(ast.fix_missing_locations(transformer.visit(ast.parse(source))), name, "exec"),
            vars(module),
        )
    sys.modules["copied.box"]._MOST_WORK = 2**26
    return sys.modules["copied.file"].certified_bound, transformer.tests, off


def test_no_test_of_the_checker_can_be_switched_off_unnoticed(switchable, path):
    check, tests, off = switchable
    refusals = sum(
        file.read_text(encoding="utf-8").count("raise RefusalError") for file in FOLDER.glob("*.py")
    )
    # Only the refusal of an unknown word has no condition.
    assert len({message for _, message in tests}) == refusals - 1

    def is_refused(complaint, instance, content):
        sys.modules["copied.reasons"].MEMORY_WORDS = 7 if "too much" in complaint else 2**23
        try:
            return complaint in str(verdict(check, path, instance, content))
        except (ArithmeticError, LookupError, TypeError, ValueError):
            assert off
            return False

    others = [*PAST_LOWERED_LIMITS, *from_a_leaf(UNSTACKABLE, *genuine(UNSTACKABLE))]
    assert [case[0] for case in others if not is_refused(*case)] == []
    unnoticed = []
    for number, (condition, message) in enumerate(tests):
        off.add(number)
        if all(is_refused(*case) for case in FORGERIES + others if case[0] in message):
            unnoticed.append(condition)
        off.clear()
    assert unnoticed == []


def test_it_runs_as_plain_python_without_numba_or_any_solver(path):
    bound, text, tree = genuine(UNSTACKABLE)
    path.write_bytes(forge(UNSTACKABLE, bound, text, tree))
    program = f"""
import sys
sys.modules["numba"] = None
from packing.checking.certificate import compiled, file
from packing.model import Instance
compiled.PLAIN_BYTES = 0
print(file.certified_bound(Instance.model_validate_json({UNSTACKABLE.model_dump_json()!r}), {str(path)!r}))
print(*sorted({{name.split(".")[1] for name in sys.modules if name.startswith("packing.")}}))
"""
    output = subprocess.check_output([sys.executable, "-c", program], cwd=FOLDER.parents[2], text=True)
    assert output.splitlines() == [str(bound), "checking errors model notebook version"]


def test_a_certificate_of_format_1_still_proves_its_bound():
    """Never make this file again: it stands for what users have saved."""
    assert certified_bound(UNSTACKABLE, Path(__file__).with_name("format-1.cert")) == 29
