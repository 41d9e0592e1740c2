"""Rows of 32-bit numbers that stay in vector registers. Numba's own loops would go through memory.

A table is an int32 array of shape (rows, LANES). Sums and products wrap around.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import extending, types
from numba.extending import models, register_model

LANES = 32

intrinsic: Callable[[Callable[..., Any]], Callable[..., Any]] = extending.intrinsic
_NUMBER = ir.IntType(32)
_VECTOR = ir.VectorType(_NUMBER, LANES)


class _VectorType(types.Type):  # type: ignore[misc]
    pass


_TYPE = _VectorType("packing vector")
register_model(_VectorType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


def _address(context: Any, builder: Any, kind: Any, table: Any, row: Any) -> Any:
    numbers = context.make_array(kind)(context, builder, table).data
    return builder.bitcast(builder.gep(numbers, [builder.mul(row, row.type(LANES))]), _VECTOR.as_pointer())


@intrinsic
def load(_: Any, table: Any, row: Any) -> Any:
    def write(context: Any, builder: Any, _: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, table, *values), align=4)

    return _TYPE(table, types.int64), write


@intrinsic
def store(_: Any, table: Any, row: Any, vector: Any) -> Any:
    def write(context: Any, builder: Any, _: Any, values: Any) -> None:
        builder.store(values[2], _address(context, builder, table, *values[:2]), align=4)

    return types.void(table, types.int64, _TYPE), write


@intrinsic
def plus_multiple(_: Any, total: Any, vector: Any, factor: Any) -> Any:
    def write(_: Any, builder: Any, __: Any, values: Any) -> Any:
        zeros = _VECTOR(None)
        first = builder.insert_element(zeros, builder.trunc(values[2], _NUMBER), _NUMBER(0))
        return builder.add(values[0], builder.mul(values[1], builder.shuffle_vector(first, zeros, zeros)))

    return _TYPE(_TYPE, _TYPE, types.int64), write


@intrinsic
def first_positive(_: Any, vector: Any) -> Any:
    """The lane, or LANES if there is none."""

    def write(_: Any, builder: Any, __: Any, values: Any) -> Any:
        bits = builder.bitcast(builder.icmp_signed(">", values[0], _VECTOR(None)), ir.IntType(LANES))
        return builder.zext(builder.cttz(bits, ir.IntType(1)(0)), ir.IntType(64))

    return types.int64(_TYPE), write
