"""Makes hundreds of thousands of objects in a fraction of a second."""

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from packing.model.base import Model

_Model = TypeVar("_Model", bound=Model)


@contextmanager
def collector_paused() -> Iterator[None]:
    """The garbage collector would look through all the new objects again and again, and find nothing."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def unchecked(kind: type[_Model]) -> Callable[[dict[str, Any]], _Model]:
    """Makes models from a valid value for every field, several times faster than `model_construct`."""
    fields, assign = set(kind.model_fields), object.__setattr__

    def make(values: dict[str, Any]) -> _Model:
        model = object.__new__(kind)
        assign(model, "__dict__", values)
        assign(model, "__pydantic_fields_set__", fields)
        assign(model, "__pydantic_extra__", None)
        assign(model, "__pydantic_private__", None)
        return model

    return make
