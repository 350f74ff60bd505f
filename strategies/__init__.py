"""Hypothesis strategies for vertices, walks and costs.

Values are built valid, never filtered. They shrink toward the smallest order, the fewest moves and
the smallest costs.
"""

from strategies._costs import costs, hard_costs, hard_metrics, metrics
from strategies._vertices import (
    ancestors,
    donuts,
    long_successors,
    moves,
    points,
    successors,
    tetrahedra,
    three_paths,
    walks,
)

__all__ = [
    "ancestors",
    "costs",
    "donuts",
    "hard_costs",
    "hard_metrics",
    "long_successors",
    "metrics",
    "moves",
    "points",
    "successors",
    "tetrahedra",
    "three_paths",
    "walks",
]
