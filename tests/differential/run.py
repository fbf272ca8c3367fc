"""The long run: PYTHONPATH=tests python -m differential.run --count 20000."""

import argparse
import os
import sys
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor

# The matrices are small, so further threads only spin. numpy reads this when it is imported.
if __name__ == "__main__":
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from differential.comparison import compare_long_chain, compare_values, compare_verdict
from differential.generator import random_expression
from differential.identities import random_identity

KINDS = {
    "expression": (random_expression, compare_values),
    "identity": (random_identity, compare_verdict),
    "long chain": (random_expression, compare_long_chain),
}
EXPRESSIONS_PER_IDENTITY = 4
EXPRESSIONS_PER_LONG_CHAIN = 20
FAILED = "FAILED"


def attempt(task):
    kind, seed = task
    generate, compare = KINDS[kind]
    case = generate(seed)
    try:
        return kind, compare(case)
    except Exception as error:
        print(f"{FAILED} {kind} {seed}: {error!r:.400}\n    {case}", flush=True)
        return kind, FAILED


def main(arguments=None):
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=20_000, help="the number of expressions")
    parser.add_argument("--identities", type=int, help="default: a quarter of --count")
    parser.add_argument("--seed", type=int, default=0, help="the first seed")
    parser.add_argument("--jobs", type=int, default=1)
    options = parser.parse_args(arguments)
    if options.identities is None:
        options.identities = options.count // EXPRESSIONS_PER_IDENTITY
    counts = {"expression": options.count, "identity": options.identities}
    counts["long chain"] = options.count // EXPRESSIONS_PER_LONG_CHAIN
    tasks = [(kind, options.seed + k) for kind, count in counts.items() for k in range(count)]
    if not tasks or options.jobs < 1:
        parser.error("there must be at least one case and one job")
    started = time.monotonic()
    if options.jobs == 1:
        outcomes = Counter(map(attempt, tasks))
    else:
        with ProcessPoolExecutor(options.jobs) as pool:
            outcomes = Counter(pool.map(attempt, tasks, chunksize=50))
    for (kind, outcome), count in sorted(outcomes.items()):
        print(f"{count:7}  {kind}: {outcome}")
    failures = sum(outcomes[kind, FAILED] for kind in KINDS)
    print(f"{failures} of {len(tasks)} cases failed, in {time.monotonic() - started:.0f} s")
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main())
