"""One call inside a Hypothesis test, for sweeps and replays: `assume` and `note` work only there."""

from collections.abc import Callable

from hypothesis import HealthCheck, Phase, given, settings, strategies as st


def in_hypothesis(call: Callable[[], object]) -> None:
    """The outcome stays outside, so that Hypothesis never runs the call again."""
    __tracebackhide__ = True
    outcome: list[BaseException | None] = []

    def attempt() -> None:
        __tracebackhide__ = True
        try:
            if not outcome:
                call()
                outcome.append(None)
        except BaseException as error:
            outcome.append(error)

    def once(_: None) -> None:
        attempt()  # Hypothesis reads the source of a test each time, so this one is short

    # A Hypothesis test inside inherits these settings, so they stay those of the user's profile.
    phases = {*settings().phases, Phase.generate}
    patient = settings(database=None, deadline=None, phases=phases, suppress_health_check=[*HealthCheck])
    patient(given(st.none())(once))()
    if outcome[0] is not None:
        raise outcome[0]
