"""What a file and its options come to: the pieces of one material, on each stock that could be bought."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from packing.errors import InputError
from packing.model import Instance
from packing.model.figures import size_text
from packing.model.sizes import to_text


class Stock(NamedTuple):
    """A roll, or sheets. `price` is for each `unit` of a roll's length, or for each sheet."""

    width: Decimal
    sheet_length: Decimal | None
    unit: str | None
    price: Fraction | None = None
    # The only one that it is for.
    material: str | None = None

    def __str__(self) -> str:
        width = size_text(self.width, self.unit)
        return (
            f"sheets of {to_text(self.sheet_length)} × {width}" if self.sheet_length else f"roll of {width}"
        )


class Job(NamedTuple):
    """`instances` has at least one stock, and `misfits` says of each other what does not fit it.

    Both are in the order of the options. `material` is None unless the options ask by material.
    `rows` has the row of each item.
    """

    material: str | None
    instances: dict[Stock, Instance]
    misfits: dict[Stock, str]
    rows_left_out: int
    rows: Sequence[int] = ()


def only_instance(jobs: Sequence[Job]) -> Instance:
    """Of jobs that were read with neither `stock` nor `each_material`."""
    (job,) = jobs
    instance, *others = job.instances.values()
    if others:
        raise InputError(f"the job has {len(job.instances)} stocks: choose one by its width and sheet length")
    return instance
