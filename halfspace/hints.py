"""The types that every package shares."""

from typing import TYPE_CHECKING, Generic, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.int64]
Booleans: TypeAlias = NDArray[np.bool_]

Numbers: TypeAlias = float | Array
"""One number, or one for each combination of a sweep. All of them in one calculation broadcast together."""

Truths: TypeAlias = bool | np.bool_ | Booleans
"""What a comparison of ``Numbers`` gives."""

Pair: TypeAlias = tuple[Numbers, Numbers]

Given = TypeVar("Given")
Kept = TypeVar("Kept")


class Held(Generic[Given, Kept]):
    """Annotates a field of a dataclass that is passed as one type and read as another. Only type checkers use it."""

    if TYPE_CHECKING:

        def __get__(self, instance: object, owner: object = None) -> Kept: ...

        def __set__(self, instance: object, value: Given) -> None: ...
