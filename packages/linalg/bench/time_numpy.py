"""Prints numpy's best seconds per matrix, as JSON, for the orders given as arguments."""
import json
import sys
import timeit

import numpy as np

result = {}
for order in map(int, sys.argv[1:]):
    count = max(1, 10**6 // order**3)
    stack = np.random.default_rng(order).uniform(-1, 1, (count, order, 2 * order)).view(complex)
    calls = {"eigensystem": lambda: np.linalg.eigh(stack), "product": lambda: stack @ stack}
    result[order] = {name: min(timeit.repeat(call, number=1, repeat=10 if order < 1000 else 2)) / count for name, call in calls.items()}
print(json.dumps(result))
