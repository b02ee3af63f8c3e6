"""Times the named SciPy integrator on crime-effort/dataset1 with r1 = 0.45, and prints JSON."""
import json
import sys
import time

from scipy.integrate import odeint, solve_ivp


def rate(_t, state):
    v1, v2, y = state.tolist()
    g1 = 0.3 * v1 * y / (1 + v1 / v2)
    g2 = 0.5 * v2 * y / (1 + v2 / v1)
    return [
        0.45 * v1 * (1 - v1 / 100) + 0.585 * v2 - 0.7 * v1 - 0.5 * g1,
        0.7 * v2 * (1 - v2 / 150) + 0.63 * v1 - 0.65 * v2 - 0.5 * g2,
        0.5 * g1 + 0.4 * g2 - 0.2 * y,
    ]


def solve(method, rtol=1e-8, atol=1e-10):
    start = [10.0, 10.0, 5.0]
    if method == "odeint":
        return odeint(rate, start, [0, 200], rtol=rtol, atol=atol, tfirst=True, mxstep=10**6)[-1].tolist()
    return solve_ivp(rate, (0, 200), start, method=method, rtol=rtol, atol=atol).y[:, -1].tolist()


def timed(method):
    times = []
    for _ in range(21):
        begin = time.perf_counter()
        state = solve(method)
        times.append(time.perf_counter() - begin)
    return {"seconds": sorted(times)[10], "state": state}


if sys.argv[1] == "reference":
    print(json.dumps({"state": solve("DOP853", 3e-14, 1e-16)}))
else:
    print(json.dumps(timed(sys.argv[1])))
