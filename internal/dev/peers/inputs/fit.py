"""Times one local fit of Lotka and Volterra's model to the counts in counts.json, and prints JSON."""
import json
import time

import numpy as np
from scipy.integrate import odeint
from scipy.optimize import least_squares

with open("counts.json", encoding="utf-8") as file:
    job = json.load(file)
times = np.array(job["Times"])
counts = np.array([job["Prey"], job["Predator"]]).T


def rate(state, _t, a, b, c, d):
    x, y = state.tolist()
    return [x * (a - b * y), y * (c * x - d)]


def residuals(unknowns):
    return (odeint(rate, unknowns[4:], times, args=tuple(unknowns[:4].tolist())) - counts).ravel()


seconds = []
for _ in range(7):
    begin = time.perf_counter()
    result = least_squares(residuals, job["Guess"])
    seconds.append(time.perf_counter() - begin)
print(json.dumps({"seconds": sorted(seconds)[3], "rss": 2 * result.cost}))
