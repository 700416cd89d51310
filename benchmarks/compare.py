"""Times whole processes side by side, and checks that they write the same numbers: compare.py HXLAB [ROUNDS]"""

import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import polars as pl

HERE = Path(__file__).resolve().parent
COIL = HERE.parent / "data" / "popovski"
SWEEP = (
    "sweep double-pipe-size method=vaskovic tube_inner_diameter=13.6mm tube_outer_diameter=17.2mm "
    "shell_inner_diameter=37.2mm hot_out=80 cold_in=70 velocity=0.2..1.4:200 hot_in=120..140:100 cold_out=85..95:10 "
    "wall_conductivity=16..372:10 --select velocity,hot_in,cold_out,wall_conductivity,tube_coefficient,"
    "annulus_coefficient,overall_coefficient,lmtd,duty,duty_per_length,length"
).split()
REDUCE = (
    "calc exchanger-reduce arrangement=counterflow --input log.csv --select hot_flow,cold_flow,hot_in,hot_out,cold_in,"
    "cold_out,hot_duty,cold_duty,duty,imbalance,lmtd,ua,effectiveness,ntu"
).split()
MONTE_CARLO = [
    *"calc coil-reduce method=popovski u_water_coefficient_factor=2% --of air_coefficient,colburn_j".split(),
    "--map=water_coefficient=printed_alpha_w",
    *[f"--params={COIL / name}.toml" for name in ("coil", "materials", "assumed-uncertainties")],
    f"--input={COIL / 'wavy-fins.csv'}",
    "--select="
    + ",".join(f"mc_{end}_{name}" for name in ("air_coefficient", "colburn_j") for end in ("lower", "upper")),
]


@dataclass
class Job:
    name: str
    ours: list[str]
    peer: list[str]
    # The greatest mean difference in any column, as a share of its mean size.
    tolerance: float


JOBS = [
    Job("2 million cases to CSV", SWEEP, ["peer_sweep.py"], 1e-12),
    # The fitted specific heat and IAPWS-IF97 differ by parts in 10,000, which the small imbalance magnifies.
    Job("1 million rows reduced", REDUCE, ["peer_reduce.py", "log.csv"], 0.1),
    # The draws differ.
    Job(
        "12 runs of 10,000 draws",
        [*MONTE_CARLO, "--monte-carlo=10000"],
        ["peer_monte_carlo.py", str(COIL / "wavy-fins.csv")],
        0.02,
    ),
]


def make_log(path: Path) -> None:
    """Made-up runs of a water-to-water exchanger whose heat balance closes to about 1 %."""
    random, rows = np.random.default_rng(0), 1_000_000
    hot, cold = 0.05 + 0.05 * random.random(rows), 0.12 + 0.18 * random.random(rows)
    warm, cool = 50 + 35 * random.random(rows), 8 + 17 * random.random(rows)
    heat = hot * (warm - cool) * (0.3 + 0.4 * random.random(rows))
    heated = cool + heat / cold * random.normal(1, 0.01, rows)
    log = {"hot_flow": hot, "cold_flow": cold, "hot_in": warm, "hot_out": warm - heat / hot}
    pl.DataFrame(log | {"cold_in": cool, "cold_out": heated}).write_csv(path, float_precision=4)


def medians(commands: list[list[str]], rounds: int, folder: Path) -> list[float]:
    """The median time of each command, run in turn. Each ends in the file that it writes."""
    times: list[list[float]] = [[] for _ in commands]
    for _ in range(rounds):
        for command, own in zip(commands, times, strict=True):
            (folder / command[-1]).unlink(missing_ok=True)
            start = time.perf_counter()
            subprocess.run(command, cwd=folder, check=True, stderr=subprocess.DEVNULL)
            own.append(time.perf_counter() - start)
    return [statistics.median(own) for own in times]


def differences(folder: Path) -> list[float]:
    ours, theirs = (
        pl.read_csv(folder / name, infer_schema=False).cast(pl.Float64).to_numpy() for name in ("ours.csv", "peer.csv")
    )
    return [float(share) for share in np.nanmean(abs(ours - theirs), axis=0) / np.nanmean(abs(theirs), axis=0)]


def main(hxlab: str, rounds: int) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        make_log(folder / "log.csv")
        print("| Job | hxlab | Script | Ratio | Difference, median column | Largest |")
        print("| --- | ---: | ---: | ---: | ---: | ---: |")
        for job in JOBS:
            script = [sys.executable, str(HERE / job.peer[0]), *job.peer[1:], "peer.csv"]
            ours, theirs = medians([[hxlab, *job.ours, "-o", "ours.csv"], script], rounds, folder)
            apart = differences(folder)
            speeds = f"{ours:.3f} s | {theirs:.2f} s | {theirs / ours:.1f}×"
            print(f"| {job.name} | {speeds} | {statistics.median(apart):.1g} | {max(apart):.1g} |")
            if not max(apart) <= job.tolerance:
                sys.exit(f"{job.name}: the two did not write the same numbers")
        heavy = [hxlab, *MONTE_CARLO, "--monte-carlo=200000"]
        one, two = medians([[*heavy, f"--threads={count}", "-o", "ours.csv"] for count in (1, 2)], rounds, folder)
        print(f"\nTwo threads against one, on 200,000 draws a run: {one / two:.2f}×")
        [single] = medians([[hxlab, "calc", "liquid", "temperature=20", "-o", "ours.csv"]], 10 * rounds, folder)
        print(f"A single calc: {single * 1e3:.1f} ms")


if __name__ == "__main__":
    main(str(Path(sys.argv[1]).resolve()), int(sys.argv[2]) if len(sys.argv) > 2 else 7)
