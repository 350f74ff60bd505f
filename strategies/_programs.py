"""Calls of someone else's program: in this process, or with a limit on their time in a worker."""

import os
import random
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from multiprocessing.util import Finalize
from typing import Any

import numpy as np
from hypothesis import assume
from hypothesis.errors import InvalidArgument, UnsatisfiedAssumption

import gb
from gb import observers
from gb.once import in_hypothesis

__tracebackhide__ = True
Function = Callable[..., Any]
Inputs = tuple[Any, ...]
MAX_LOST = 6  # calls of one test that may hang or die. After them it tries no new input, which ends the shrinking.


class NoAnswer(Exception):
    """The program raised an exception, hung or died. The message says which, as a phrase after the program's name."""


@contextmanager
def _seeded() -> Iterator[None]:
    """The global generators start each call alike, so that a randomised program repeats its failure."""
    python_state = random.getstate()
    numpy_state = np.random.get_state()
    random.seed(0)
    np.random.seed(0)
    try:
        yield
    finally:
        random.setstate(python_state)
        np.random.set_state(numpy_state)


def _answer(function: Function, inputs: Inputs) -> Any:
    try:
        with _seeded():
            answer = function(*inputs)
            return list(answer) if isinstance(answer, Iterator) else answer
    except UnsatisfiedAssumption:
        raise
    except (Exception, SystemExit) as error:
        cause = " ".join(f"{type(error).__name__}: {error}".split())
        raise NoAnswer(f"raised {cause:.300}") from error


def call_here(function: Function, inputs: Inputs) -> Any:
    """The call may end this process. So the plugin first hears the test's arguments that would repeat it."""
    names = ["c"] if isinstance(inputs[0], gb.Costs) else ["x", "edge"]
    for observe in observers.programs:
        observe(dict(zip(names, inputs, strict=False)))
    return _answer(function, inputs)


def _serve(function: Function, pipe: Any, parent_id: int) -> None:
    """The worker's life. It sends each answer, or the exception that its parent is to raise."""
    from gb.parallel.workers import start_worker

    start_worker(parent_id)
    pipe.send("ready")
    while True:
        inputs = pipe.recv()
        try:
            pipe.send(_answer(function, inputs))
        except (NoAnswer, UnsatisfiedAssumption) as error:
            error.add_note("".join(traceback.format_exception(error.__cause__ or error)))
            pipe.send(error)
        except Exception as error:
            pipe.send(NoAnswer(f"gave an answer that cannot leave its process ({error})"))


class Worker:
    """A function in a process of its own. That is a fresh one: a fork could hang on a lock of a solver's threads."""

    def __init__(self, function: Function, seconds: float) -> None:
        self.function, self.seconds = function, seconds
        self.lost: dict[Inputs, str] = {}
        self.stop: Finalize[Any] | None = None

    def _start(self) -> None:
        from loky.backend import get_context, utils  # its processes take lambdas, and do not run the script again

        context = get_context("loky")
        self.pipe, its_end = context.Pipe()
        serve = partial(_serve, self.function, its_end, os.getpid())
        self.process = context.Process(target=in_hypothesis, args=[serve])  # there the program may call `assume`
        try:
            self.process.start()
            self.stop = Finalize(None, utils.kill_process_tree, [self.process], exitpriority=0)  # or else at exit
            its_end.close()
            self.pipe.recv()  # its start is no part of a call's time
        except Exception as error:
            raise InvalidArgument(
                f"with seconds=, {self.function!r} must be a function that a new process can import or unpickle"
            ) from error

    def _reply(self, inputs: Inputs) -> Any:
        try:
            self.pipe.send(inputs)
            if self.pipe.poll(self.seconds):
                return self.pipe.recv()
        except (EOFError, ConnectionError):
            self.process.join(self.seconds)
            status = self.process.exitcode or 0
            cause = f"died of signal {-status}" if status < 0 else f"ended its process with status {status}"
            raise NoAnswer(cause) from None
        raise NoAnswer(f"gave no answer within seconds={self.seconds:g}")

    def __call__(self, inputs: Inputs) -> Any:
        if inputs in self.lost:
            raise NoAnswer(self.lost[inputs])
        assume(len(self.lost) < MAX_LOST)
        try:
            if not self.stop:
                self._start()
            reply = self._reply(inputs)
        except BaseException as error:  # also after Ctrl-C or pytest's timeout, the worker is of no more use
            self._end_process()
            if isinstance(error, NoAnswer):
                self.lost[inputs] = str(error)
            raise
        if isinstance(reply, NoAnswer | UnsatisfiedAssumption):
            raise reply
        return reply

    def _end_process(self) -> None:
        if self.stop:
            self.stop()
        self.stop = None

    def end_test(self) -> None:
        self._end_process()
        self.lost.clear()
