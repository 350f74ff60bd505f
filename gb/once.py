"""One call inside a Hypothesis test, for sweeps and replays: `assume` and `note` work only there."""

from collections.abc import Callable

from hypothesis import HealthCheck, Phase, given, settings, strategies as st


def in_hypothesis(call: Callable[[], object]) -> None:
    """The outcome stays outside, so that Hypothesis never runs the call again."""
    __tracebackhide__ = True
    outcome: list[BaseException | None] = []

    # A Hypothesis test inside inherits these settings, so they stay those of the user's profile.
    @settings(
        database=None, deadline=None, phases={*settings().phases, Phase.generate}, suppress_health_check=[*HealthCheck]
    )
    @given(st.none())
    def once(_: None) -> None:
        __tracebackhide__ = True
        try:
            if not outcome:
                call()
                outcome.append(None)
        except BaseException as error:
            outcome.append(error)

    once()
    if outcome[0] is not None:
        raise outcome[0]
