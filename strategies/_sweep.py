"""A test on every vertex of a finite range."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial, wraps
from inspect import Parameter, isasyncgenfunction, iscoroutinefunction, isgeneratorfunction, signature
from typing import Any

from hypothesis.errors import InvalidArgument, Unsatisfiable, UnsatisfiedAssumption

import gb
from gb import kernels
from gb.catalogue.ranges import Listed, Range, stopped_at, unknown_option
from gb.once import in_hypothesis
from strategies._options import instance, span, within

MAX_SWEPT_ORDER, MAX_PIECES = 10, 4096
PIECE = "gb_piece"  # the parameter by which pytest makes an item of each piece
_NEVER_RUN = (iscoroutinefunction, isgeneratorfunction, isasyncgenfunction)  # calling one does not run its body


@dataclass
class Sweep:
    """A swept test's `sweep` attribute. The pytest plugin wraps `inner_test`, and reads how far the sweep has come."""

    inner_test: Callable[..., Any]
    argument: str  # the one that takes the vertex
    over: Range
    pieces: int
    at: Listed | None = None
    tally: Counter[str] = field(default_factory=Counter)
    only: dict[str, Any] | None = None  # a saved case, which the plugin has it try in place of its range

    @property
    def names(self) -> list[str]:
        """The arguments that the sweep fills."""
        return [self.argument, *self.over.choices]

    def label(self, piece: int) -> str:
        return f"piece{piece + 1}of{self.pieces}"

    def has(self, inputs: dict[str, Any]) -> bool:
        """Whether these inputs are a case of the sweep, up to the vertex's labels."""
        chosen = {name: value for name, value in inputs.items() if name != self.argument}
        with suppress(UnsatisfiedAssumption):
            return inputs.get(self.argument) in self.over and chosen in self.over.cases(inputs[self.argument])
        return False

    def _cases(self, piece: int | None) -> Iterator[dict[str, Any]]:
        __tracebackhide__ = True
        for listed in self.over.listed() if piece is None else self.over.listed(piece, self.pieces):
            self.at, before = listed, self.tally["cases"]
            with suppress(UnsatisfiedAssumption):
                for chosen in self.over.cases(listed.x):
                    self.tally["cases"] += 1
                    yield {self.argument: listed.x, **chosen}
            self.tally["vertices"] += 1
            self.tally["bare"] += self.tally["cases"] == before

    def run(self, arguments: dict[str, Any], piece: int | None) -> None:
        __tracebackhide__ = True
        self.tally = Counter()
        for inputs in [self.only] if self.only else self._cases(piece):
            try:
                result = self.inner_test(**arguments, **inputs)
            except UnsatisfiedAssumption:
                continue
            except BaseException as error:
                error.add_note(stopped_at("sweep", inputs))
                raise
            if result is not None:
                raise InvalidArgument(f"the test returned {result!r:.80}: a swept test must assert its claim")
            self.tally["passed"] += 1
        self.tally["finished"] = 1
        if self.tally["passed"]:
            return
        if piece is None:
            raise Unsatisfiable("the test had no case, or assumed every case away, so the sweep shows nothing")
        import pytest

        pytest.skip("this piece had no case, or assumed every case away")  # it cannot know what the others had


def _swept(test: Callable[..., None], over: Range, pieces: int) -> Callable[..., None]:
    if not callable(test) or any(kind(test) for kind in _NEVER_RUN) or hasattr(test, "hypothesis"):
        raise InvalidArgument(f"{test!r:.80} must be a plain function: no generator, no coroutine and no @given")
    whole = signature(test)
    for name in over.choices.keys() - whole.parameters.keys():
        raise InvalidArgument(unknown_option(name, f"an argument of {test.__name__}", ["pieces", *whole.parameters]))
    others = [p for p in whole.parameters.values() if p.name not in over.choices]
    free = [p.name for p in others if p.name != "self" and p.default is Parameter.empty]
    if not free:
        raise InvalidArgument(f"{test.__name__} must be a function with an argument for the vertex")
    handle = Sweep(test, "x" if "x" in free else free[-1], over, pieces)
    rest = whole.replace(parameters=[p for p in others if p.name != handle.argument])

    @wraps(test)
    def swept(*args: Any, **kwargs: Any) -> None:
        __tracebackhide__ = True
        piece = kwargs.pop(PIECE, None)  # called outside pytest, it runs all pieces
        with kernels.using(kernels.chosen() or over.backend()):
            in_hypothesis(partial(handle.run, rest.bind(*args, **kwargs).arguments, piece))

    vars(swept).update(sweep=handle, __signature__=rest)
    if pieces > 1:
        import pytest

        parameters = sorted([*rest.parameters.values(), Parameter(PIECE, Parameter.KEYWORD_ONLY)], key=lambda p: p.kind)
        vars(swept).update(__signature__=rest.replace(parameters=parameters))
        pytest.mark.parametrize(PIECE, range(pieces), ids=handle.label)(swept)
    return swept


def sweep(
    min_order: int = 3,
    max_order: int = 6,
    half_integral: bool = False,
    *,
    max_moves: int | None = 0,
    max_nodes: int | None = None,
    min_nodes: int | None = None,
    pieces: int = 1,
    **choices: Callable[..., Iterable[Any]],
) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Run a test on every ancestor, and if asked on their successors, lowest order and fewest nodes first.

    The vertex goes to the test's argument `x`. If there is none, it goes to the last that no keyword names. A failure
    gives the smallest counterexample, and `assume` leaves one case out.

    Parameters
    ----------
    min_order, max_order
        From 3 to 10. Orders 9 and 10 need nauty's `geng`.
    half_integral, max_moves, max_nodes, min_nodes
        Which vertices of each order to take, as in `gb.catalogue.each`.
    pieces
        Your word that the cases are independent. They are shared out among so many pytest items, which `pytest -n`
        runs side by side.
    **choices
        Any other keyword names an argument of the test. Its function lists that argument's values for a vertex, and
        all combinations are tried. After the vertex it may take earlier choices by their names, as in
        `z=lambda x, y: gb.gluings(x, y)`.

    Examples
    --------
    >>> @sweep(max_order=4, max_moves=1, edge=lambda x: x.one_edges)
    ... def test_a_move_keeps_the_order(x, edge):
    ...     assert gb.bb_move(x, edge).order == x.order
    >>> test_a_move_keeps_the_order()
    """
    if callable(min_order):
        raise InvalidArgument("sweep must be called: write @sweep(), with brackets")
    span("order", min_order, max_order, 3, MAX_SWEPT_ORDER)
    instance("half_integral", half_integral, bool)
    within("pieces", pieces, 1, MAX_PIECES)
    if max_moves is not None:
        within("max_moves", max_moves, 0)
    if max_nodes is not None:
        within("max_nodes", max_nodes, min_order + 3)
    if min_nodes is not None:
        within("min_nodes", min_nodes, 0)
    try:
        over = Range(range(min_order, max_order + 1), half_integral, max_moves, min_nodes, max_nodes, choices)
    except gb.InputError as error:
        raise InvalidArgument(str(error)) from None
    if not any(over.blocks()):
        raise InvalidArgument(f"min_nodes={min_nodes} leaves no vertex: an ancestor of order k has at most 2k nodes")
    return lambda test: _swept(test, over, pieces)
