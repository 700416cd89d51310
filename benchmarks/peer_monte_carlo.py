"""Popovski's coil reduction with 10,000 draws a run, by SciPy and CoolProp: peer_monte_carlo.py RUNS.csv OUT.csv

Properties are asked for a whole run's draws at once; the air's coefficient is found draw by draw. The coil and the
uncertainties are those of data/popovski/, but for 2 % on the water's coefficient. With its 10 % the upper ends of the
intervals scatter too much to be compared.
"""

import csv
import math
import sys

import numpy as np
from CoolProp.CoolProp import PropsSI
from scipy.optimize import brentq

DRAWS = 10_000
BORE, COLLAR, ACROSS, ALONG, PITCH, THICKNESS = 11e-3, 12.3e-3, 33.3e-3, 28.8e-3, 2.6e-3, 0.15e-3
FINS, TUBES = 192, 84
FIN_AREA = 2 * FINS * TUBES * (ACROSS * ALONG - math.pi * COLLAR**2 / 4)
OUTER_AREA = FIN_AREA + math.pi * COLLAR * (PITCH - THICKNESS) * FINS * TUBES
INNER_AREA = math.pi * BORE * PITCH * FINS * TUBES
FREE_AREA = 0.5 * (0.465 - 14 * COLLAR)
RATIO = 1.27 * ACROSS / COLLAR * math.sqrt(math.hypot(ACROSS / 2, ALONG) / ACROSS - 0.3)
FIN_HEIGHT = COLLAR / 2 * (RATIO - 1) * (1 + 0.35 * math.log(RATIO))


def excess(coefficient: float, effective: float) -> float:
    reach = FIN_HEIGHT * math.sqrt(2 * coefficient / (220 * THICKNESS))
    return coefficient * (1 - FIN_AREA / OUTER_AREA * (1 - math.tanh(reach) / reach)) - effective


def intervals(run: dict[str, float], random: np.random.Generator) -> list[float]:
    """The 95 % intervals of the air's coefficient and of j."""
    air_in, air_out = (random.normal(run[name], 0.1, DRAWS) for name in ("air_in", "air_out"))
    water_in, water_out = (random.normal(run[name], 0.05, DRAWS) for name in ("water_in", "water_out"))
    shares = {"air_flow": 0.02, "water_flow": 0.01, "air_duty": 0.03, "printed_alpha_w": 0.02}
    air, water, air_duty, film = (run[name] * random.normal(1, share, DRAWS) for name, share in shares.items())
    water_heat = PropsSI("C", "T", (water_in + water_out) / 2 + 273.15, "P", 101325, "Water")
    air_heat, prandtl = (
        PropsSI(key, "T", (air_in + air_out) / 2 + 273.15, "P", 101325, "Air") for key in ("C", "Prandtl")
    )
    duty = (air_duty + water * water_heat * (water_out - water_in)) / 2
    lmtd = (air_in - water_out - air_out + water_in) / np.log((air_in - water_out) / (air_out - water_in))
    left = lmtd / duty - (1 / film + (COLLAR - BORE) / 2 / 372) / INNER_AREA
    effective = air * air_heat * (air_in - air_out) / (air_duty * left * OUTER_AREA)
    alpha = np.array([brentq(excess, one, 100 * one, args=(one,)) if one > 0 else math.nan for one in effective])
    colburn = alpha * FREE_AREA / (air * air_heat) * (1.8 * prandtl**0.3 - 0.8)
    return [float(end) for values in (alpha, colburn) for end in np.nanpercentile(values, [2.5, 97.5])]


def main(source: str, path: str) -> None:
    random = np.random.default_rng(0)
    with open(source, encoding="utf-8") as runs, open(path, "w", newline="") as out:
        writer = csv.writer(out)
        writer.writerow(["alpha_low", "alpha_high", "j_low", "j_high"])
        for row in csv.DictReader(line for line in runs if not line.startswith("#")):
            writer.writerow(intervals({name.split(" ")[0]: float(cell) for name, cell in row.items()}, random))


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2])
