"""Who listens to verdicts. It stands alone, so that the pytest plugin can listen without loading the library."""

from collections.abc import Callable
from typing import Any

# Each is called with every verdict and the arguments that gave it.
observers: list[Callable[[Any, tuple[Any, ...]], None]] = []
