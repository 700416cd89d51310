"""Two million double pipes by Vasković's method, with NumPy and Polars: peer_sweep.py OUT.csv"""

import sys

import numpy as np
import polars as pl

INNER, OUTER, SHELL = 13.6e-3, 17.2e-3, 37.2e-3


def main(path: str) -> None:
    ranges = [(0.2, 1.4, 200), (120, 140, 100), (85, 95, 10), (16, 372, 10)]
    grids = np.meshgrid(*(np.linspace(low, high, count) for low, high, count in ranges), indexing="ij")
    speed, hot, cold, wall = (grid.reshape(-1) for grid in grids)
    duty = 1000 * 4186 * speed * (np.pi * INNER**2 / 4) * (hot - 80)
    gap_speed = duty / (1000 * 4186 * (cold - 70) * np.pi * (SHELL**2 - OUTER**2) / 4)
    inside = (2040 + 15.3 * (hot + 80)) * INNER**-0.13 * speed**0.87
    outside = (2040 + 15.3 * (cold + 70)) * (SHELL**2 / OUTER - OUTER) ** -0.13 * gap_speed**0.87
    warm_end = hot - cold
    lmtd = (warm_end - 10) / np.log(warm_end / 10)
    resistance = (1 / (inside * INNER) + 0.5 * np.log(OUTER / INNER) / wall + 1 / (outside * OUTER)) / np.pi
    plane = 1 / (1 / inside + 0.5 * (OUTER - INNER) / wall + 1 / outside)
    per_length = lmtd / resistance
    columns = [speed, hot, cold, wall, inside, outside, plane, lmtd, duty, per_length, duty / per_length]
    pl.DataFrame(columns).write_csv(path)


if __name__ == "__main__":
    main(sys.argv[1])
