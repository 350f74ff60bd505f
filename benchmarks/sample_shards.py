"""Work on shards chosen at random.

python benchmarks/sample_shards.py estimate K SHARDS...
    The count and the cost of a whole order, from this many shards of each size. Small sizes need many,
    because most of their shards are empty.

python benchmarks/sample_shards.py recheck K COUNT LEDGER
    Repeat shards until COUNT certificates have passed the stand-alone checker.
"""

import gzip
import json
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path
from random import Random

from speed import timed

from gb.catalogue import enumeration
from gb.proof import certificates, checker
from gb.proof.ledger import Ledger
from gb.proof.shards import Task, plan_order, prove_shard, warm_up


def estimate(k, *samples):
    """Each size is a stratum. The error is one standard error."""
    plan, random = plan_order(k), Random(0)
    warm_up([plan], Task())
    totals = {key: [0, 0] for key in ("ancestors", "graphs", "hours")}
    for n, per_size in zip(enumeration.sizes(k), samples, strict=True):
        shards = [shard for shard in plan.shards if shard.n == n]
        runs = [timed(lambda shard=shard: prove_shard(shard, Task())[0]) for shard in random.sample(shards, per_size)]
        found = {key: [getattr(record, key) for _, record in runs] for key in ("ancestors", "graphs", "proved")}
        found["hours"] = [seconds / 3600 for seconds, _ in runs]
        print(json.dumps({"n": n} | {key: sum(values) for key, values in found.items()}), flush=True)
        for key, total in totals.items():
            total[0] += len(shards) * statistics.mean(found[key])
            total[1] += len(shards) ** 2 * statistics.variance(found[key]) / per_size
    print(json.dumps({key: {"estimate": round(mean), "error": round(var**0.5)} for key, (mean, var) in totals.items()}))


def recheck(k, count, ledger):
    shards, known, task = plan_order(k).shards, Ledger(Path(ledger)).records, Task(certify=True)
    Random(0).shuffle(shards)
    checked = []
    while sum(known[name].ancestors for name in checked) < count:
        record, lines = prove_shard(shards.pop(), task)
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "c.jsonl"
            listed = certificates.write(path, task.bound, gzip.decompress(lines).splitlines(keepends=True))
            subprocess.run([sys.executable, "-I", "-S", checker.__file__, path], check=True)
        if (record.digest, listed) != (known[record.shard].digest, known[record.shard].ancestors):
            sys.exit(f"shard {record.shard} differs from the ledger")
        checked.append(record.shard)
    print(json.dumps({"shards": checked, "certificates": sum(known[name].ancestors for name in checked)}))


if __name__ == "__main__":
    if len(sys.argv) < 4:
        sys.exit(__doc__)
    {"estimate": estimate, "recheck": recheck}[sys.argv[1]](
        *(int(word) if word.isdigit() else word for word in sys.argv[2:])
    )
