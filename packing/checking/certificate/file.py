"""Reads a certificate as a stream, and has each of its lines checked."""

import gzip
import hashlib
import inspect
import os
import re
import zlib
from collections.abc import Callable
from decimal import Decimal
from io import BufferedReader
from typing import Any

from packing.checking.certificate import scales, steps
from packing.checking.certificate.box import ACROSS, ALONG, Box, RefusalError, box_below
from packing.checking.certificate.compiled import follow_all
from packing.checking.certificate.state import MOST_SCALES, plant
from packing.errors import InputError, InvalidCertificateError
from packing.model import Instance

FIRST_LINE = b"packing certificate 1\n"
_HEADER = re.compile(rb"bound ([0-9]{1,15}(?:\.[0-9]{1,9})?)\njob ([0-9a-f]{64})\n")
_LINE = re.compile(rb"[a-z]+(?: [0-9]{1,18})*+\n")
_LONGEST_LINE, _MOST_LINES = 2**23, 10_000
_STEPS = {name: getattr(steps, name) for name in ("keep", "transpose", "peel", "shrink", "grow")}


def certified_bound(instance: Instance, path: str | os.PathLike[str]) -> Decimal:
    """The length that the certificate proves no layout can beat. Raises InvalidCertificateError."""
    if not (os.path.isfile(path) and os.access(path, os.R_OK)):
        raise InputError(f"{path}: the certificate is missing, or is not a file that can be read")
    proof = None
    try:
        with open(path, "rb") as file:
            bound, box = _read_header(instance, file)
            proof = _Proof(gzip.GzipFile(fileobj=file), box)
            proof.check()
    except (RefusalError, gzip.BadGzipFile, EOFError, zlib.error) as error:
        where = f" at line {proof.lines} of its proof" if proof else ""
        raise InvalidCertificateError([f"the certificate {path} is refused{where}: {error}"]) from None
    return bound


def _read_header(instance: Instance, file: BufferedReader) -> tuple[Decimal, Box]:
    """The two digests only make a refusal quick and clear. No proof rests on them."""
    if file.readline(len(FIRST_LINE)) != FIRST_LINE:
        raise RefusalError("it is not a certificate of format 1, the only one that this release reads")
    stated, start = file.readline(80), file.tell()
    if stated != f"sha256 {hashlib.file_digest(file, 'sha256').hexdigest()}\n".encode():
        raise RefusalError("it is damaged or cut short, for its checksum does not match")
    file.seek(start)
    header = _HEADER.fullmatch(file.readline(80) + file.readline(80))
    if header is None or not Decimal(header[1].decode()):
        raise RefusalError("its header does not give a bound above 0 and a job")
    box = box_below(instance, bound := Decimal(header[1].decode()))
    if box.fingerprint != header[2].decode():
        raise RefusalError("it is for another job: the pieces, turns, stock, spacing or margin differ")
    return bound, box


def _call(table: dict[str, Callable[..., Any]], word: str, *arguments: Any) -> Any:
    try:
        inspect.signature(table[word]).bind(*arguments)
    except (KeyError, TypeError):
        raise RefusalError(f"`{word[:20]}` is not expected here, or not with these numbers") from None
    return table[word](*arguments)


class _Proof:
    """Reductions, and then one ending which shows that the box is too small."""

    def __init__(self, stream: gzip.GzipFile, box: Box) -> None:
        self.stream, self.box, self.lines = stream, box, 0

    def check(self) -> None:
        word, numbers = self._read_line()
        while (all_fit := self.box.drop_misfits()) and word in _STEPS:
            _call(_STEPS, word, self.box, *numbers)
            self.box.sheet *= word == "keep"
            word, numbers = self._read_line()
        endings: dict[str, Any] = {"weigh": self._weigh, "sheets": self._sheets, "tree": self._tree}
        _call(endings if all_fit else {"misfit": lambda: None}, word, *numbers)
        if self.stream.read(1):
            raise RefusalError("it goes on after the end of the proof")

    def _read_line(self) -> tuple[str, list[int]]:
        line, self.lines = self.stream.readline(_LONGEST_LINE), self.lines + 1
        if self.lines > _MOST_LINES or not _LINE.fullmatch(line):
            raise RefusalError("a line is missing, too long, one too many, or not a word and whole numbers")
        self.box.charge(len(self.box.shapes))
        word, *numbers = line.split()
        return word.decode(), list(map(int, numbers))

    def _read_scale(self, axis: int, room: int) -> Any:
        word, numbers = self._read_line()
        return _call({"wide": scales.wide, "weights": scales.weights}, word, self.box, axis, room, *numbers)

    def _weigh(self) -> None:
        self._weigh_by(self.box.sides[ALONG])

    def _sheets(self) -> None:
        if not self.box.sheet:
            raise RefusalError("`sheets` needs a job on sheets, and no reduction but `keep`")
        self._weigh_by(self.box.sheet)

    def _weigh_by(self, room: int) -> None:
        along = self._read_scale(ALONG, room)
        scales.weigh(self.box, along, self._read_scale(ACROSS, self.box.sides[ACROSS]), room)

    def _tree(self, symmetry: int, for_columns: int, for_rows: int) -> None:
        if for_columns + for_rows > MOST_SCALES:
            raise RefusalError("a tree has too many scales")
        axes = [ACROSS] * for_columns + [ALONG] * for_rows
        given = ((axis, self._read_scale(axis, self.box.sides[axis])) for axis in axes)
        follow_all(plant(self.box, symmetry, given), self.stream.read)
