"""The files that `gb prove` leaves when it refutes a bound."""

from fractions import Fraction
from pathlib import Path

from gb import statements
from gb.files import write
from gb.formats import tsplib
from gb.gaps.limit_lp import limit_lp
from gb.gaps.refutation import Refutation
from gb.proof import certificates
from gb.proof.plans import digest
from gb.report.saved import Counterexample, Store
from gb.report.show import draw
from gb.routes.costs import completion


def save_refutation(folder: Path, found: Refutation, bound: Fraction) -> list[Path]:
    """The instance as a counterexample and as TSPLIB, and a certificate of the family's exact supremum."""
    paths = []
    if found.instance:
        x, costs = found.instance
        case = Counterexample().with_verdict(statements.metric_bound(x, costs, bound), (x, costs, bound))
        saved, _ = Store(folder).add(case)
        picture, instance = saved.with_suffix(".svg"), saved.with_suffix(".tsp")
        draw(case, picture)
        write(instance, "".join(tsplib.written(saved.stem, completion(costs), f"TSP/SEP is at least {found.ratio}")))
        paths = [saved, picture, instance]
    value, costs, packing = limit_lp(found.ancestor)
    certificate = folder / f"supremum-{digest(str(found.ancestor).encode())[:10]}.jsonl"
    certificates.write(certificate, 1 / value, [certificates.line(found.ancestor, packing, costs)])
    return [*paths, certificate]
