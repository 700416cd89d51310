"""The jobs that are timed, and their made-up inputs."""

import shlex
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import polars as pl

DATA = Path(__file__).resolve().parent.parent / "data"


def params(*names: str) -> str:
    return " ".join(f"--params {shlex.quote(str(DATA / name))}.toml" for name in names)


def runs(name: str) -> str:
    return shlex.quote(str(DATA / name))


@dataclass
class Race:
    """A job that a script does too. Each side writes a file with this ending."""

    name: str
    ours: str
    peer: str
    # The greatest mean difference in any column, as a share of its mean size.
    tolerance: float
    ending: str = "csv"


@dataclass
class Cost:
    """A job whose processor time is measured, on one thread, for each of so many cases."""

    name: str
    ours: str
    cases: int


PIPES = (
    "sweep double-pipe-size tube_inner_diameter=13.6mm tube_outer_diameter=17.2mm shell_inner_diameter=37.2mm "
    "hot_out=80 cold_in=70 velocity=0.2..1.4:200 hot_in=120..140:100 cold_out=85..95:10 wall_conductivity=16..372:10"
)
SWEEP = (
    f"{PIPES} method=vaskovic --select velocity,hot_in,cold_out,wall_conductivity,tube_coefficient,"
    "annulus_coefficient,overall_coefficient,lmtd,duty,duty_per_length,length"
)
GROUPS = "--by rig mean=mean(hot_in) deviation=std(hot_in)"
REDUCE = (
    "calc exchanger-reduce arrangement=counterflow --input log.csv --select hot_flow,cold_flow,hot_in,hot_out,cold_in,"
    "cold_out,hot_duty,cold_duty,duty,imbalance,lmtd,ua,effectiveness,ntu"
)
DRAWS = (
    "calc coil-reduce method=popovski u_water_coefficient_factor=2% --of air_coefficient,colburn_j "
    "--map water_coefficient=printed_alpha_w "
    f"{params('popovski/coil', 'popovski/materials', 'popovski/assumed-uncertainties')} "
    f"--input {runs('popovski/wavy-fins.csv')} "
    "--select mc_lower_air_coefficient,mc_upper_air_coefficient,mc_lower_colburn_j,mc_upper_colburn_j --monte-carlo"
)
COIL = params("made-up/cooling-coil")
PIPELINES = {
    "sort": 'read.log.file = "wide.parquet"\nsort.done = { from = "log", by = "hot_in" }',
    "join": 'read.log.file = "wide.parquet"\nread.rigs.file = "rigs.csv"\n'
    'join.done = { from = "log", with = "rigs", on = "rig" }',
}

RACES = [
    Race("2 million double-pipe cases to CSV", SWEEP, "peer_sweep.py", 1e-12),
    # The fitted specific heat and IAPWS-IF97 differ by parts in 10,000, which the small imbalance magnifies.
    Race("1 million rows reduced", REDUCE, "peer_reduce.py log.csv", 0.1),
    Race("CSV to Parquet", "convert wide.csv", "peer_tables.py copy wide.csv", 0, "parquet"),
    Race("Parquet to CSV", "convert wide.parquet", "peer_tables.py copy wide.parquet", 0),
    Race("Sort, Parquet to Parquet", "run sort.toml", "peer_tables.py sort wide.parquet", 0, "parquet"),
    Race("Join, Parquet to Parquet", "run join.toml", "peer_tables.py join wide.parquet", 0, "parquet"),
    Race(
        "Mean and deviation in 1000 groups, from CSV",
        f"summarise wide.csv {GROUPS}",
        "peer_tables.py groups wide.csv",
        1e-12,
    ),
    Race(
        "The same groups, from a CSV with quoted time stamps",
        f"summarise stamped.csv {GROUPS}",
        "peer_tables.py groups stamped.csv",
        1e-12,
    ),
    # The draws differ.
    Race(
        "12 dry coil runs of 10,000 draws",
        f"{DRAWS} 10000",
        f"peer_monte_carlo.py {runs('popovski/wavy-fins.csv')}",
        0.02,
    ),
    # The methods differ.
    Race(
        "100,000 wet coils rated",
        f"calc coil-rate {COIL} --input coils.csv air_coefficient=55 water_coefficient=6000 --select duty,water_out",
        "peer_coil.py coils.csv",
        0.03,
    ),
    Race(
        "500,000 states of R134a",
        "calc fluid-state fluid=R134a --input states.csv --select density,specific_heat,viscosity,conductivity",
        "peer_fluids.py states.csv",
        1e-4,
    ),
]

PANELS = (
    "panel_width=2m panel_thickness=50mm panel_conductivity=3.36 tube_pitch=100mm tube_inner_diameter=9.5mm gap=24mm "
    "gas_flow=56960Nm3/h fuel=natural-gas air_ratio=1.2 gas_in=150..250:20 water_in=10..30:10"
)
FILM = (
    "half_width=15mm half_height=6mm duct_length=2m ducts_per_section=30 section_pitch=20mm film_thickness=0.2mm "
    "film_conductivity=0.35 temperature_limit=80 water_pressure=1.2bar gas_flow=3000Nm3/h relative_humidity=40% "
    "gas_in=55..65:20 water_in=8..14:10"
)
BOILER = "fuel=natural-gas dry_o2=3% firing_rate=1..2MW:20 gas_in=180 water_in=25..35:10 water_flow=2..3:5"
AIR = "air_flow=0.3..0.6:20 air_in=24..32:20 water_flow=0.3..0.6:10 water_in=6..9:10"
COSTS = [
    Cost("`double-pipe-size`", f"{PIPES} hot_pressure=10bar --select length,pumping_power", 2_000_000),
    Cost("`panel-size`, condensing", f"sweep panel-size {PANELS} gas_velocity=8 gas_out=60..90:5 water_out=65", 1000),
    Cost("`panel-rate`", f"sweep panel-rate {PANELS} height=5m panel_count=42 water_flow=8..14:5", 1000),
    Cost("`film-size`", f"sweep film-size {FILM} gas_out=35..42:5 water_out=30", 1000),
    Cost("`film-rate`", f"sweep film-rate {FILM} water_flow=0.5..1:5 section_count=12", 1000),
    Cost("`tube-bank-rate`", f"sweep tube-bank-rate {params('made-up/boiler/tube-bank')} {BOILER} rows=18", 1000),
    Cost("`contact-rate`", f"sweep contact-rate {BOILER} sigma=150kg/m2h section_area=0.8 packing_height=0.3", 1000),
    Cost("`coil-rate`, dry", f"sweep coil-rate {COIL} {AIR} relative_humidity_in=0.1", 40_000),
    Cost("`coil-rate`, wet", f"sweep coil-rate {COIL} {AIR} relative_humidity_in=0.55", 40_000),
    Cost(
        "`coil-reduce`, each of 10,000 draws of 18 runs from dry to wet",
        f"calc coil-reduce {COIL} {params('made-up/instruments')} --input {runs('made-up/wet-coil-runs.csv')} "
        "--of colburn_j --monte-carlo 10000 --select colburn_j,mc_u_colburn_j",
        180_000,
    ),
    Cost(
        "`evaporator-rate`",
        f"sweep evaporator-rate {COIL} refrigerant=R134a refrigerant_flow=0.02..0.03:10 dew_temperature=3..7:10 "
        "quality_in=0.2 air_flow=0.4..0.6:10 air_in=27 relative_humidity_in=0.5",
        1000,
    ),
    Cost(
        "`condenser-rate`",
        f"sweep condenser-rate {COIL} refrigerant=R134a refrigerant_flow=0.02..0.03:10 dew_temperature=42..48:10 "
        "refrigerant_in=70 air_flow=0.4..0.6:10 air_in=30",
        1000,
    ),
]
STEADY = "steady ten-days.csv --window 10min " + " ".join(f"t{channel}=0.3" for channel in range(40))


def make_inputs(folder: Path) -> None:
    random, rows = np.random.default_rng(0), 1_000_000
    # Runs of a water-to-water exchanger whose heat balance closes to about 1 %.
    hot, cold = 0.05 + 0.05 * random.random(rows), 0.12 + 0.18 * random.random(rows)
    warm, cool = 50 + 35 * random.random(rows), 8 + 17 * random.random(rows)
    heat = hot * (warm - cool) * (0.3 + 0.4 * random.random(rows))
    heated = cool + heat / cold * random.normal(1, 0.01, rows)
    log = {"hot_flow": hot, "cold_flow": cold, "hot_in": warm, "hot_out": warm - heat / hot}
    log |= {"cold_in": cool, "cold_out": heated}
    pl.DataFrame(log).write_csv(folder / "log.csv", float_precision=4)
    more = {"time": np.arange(rows), "rig": random.integers(0, 1000, rows), "loss": random.normal(9000, 300, rows)}
    pl.DataFrame(more | log).write_csv(folder / "wide.csv", float_precision=4)
    wide = pl.read_csv(folder / "wide.csv")
    wide.write_parquet(folder / "wide.parquet")
    wide.with_columns(time=pl.datetime(2025, 3, 1) + pl.duration(seconds="time")).write_csv(
        folder / "stamped.csv", float_precision=4, datetime_format="%Y-%m-%d %H:%M:%S", quote_style="non_numeric"
    )
    pl.DataFrame({"rig": np.arange(1000), "area": random.random(1000)}).write_csv(folder / "rigs.csv")
    for name, steps in PIPELINES.items():
        (folder / f"{name}.toml").write_text(
            f'output = "."\n{steps}\nwrite.out = {{ from = "done", file = "ours.parquet" }}\n'
        )

    spans = {"air_flow": (0.3, 0.6), "water_flow": (0.4, 0.6), "air_in": (25, 30), "relative_humidity_in": (0.7, 0.85)}
    for name, count, ranges in (
        ("coils", 100_000, spans | {"water_in": (6, 8)}),
        ("states", 500_000, {"pressure": (2e5, 9e5), "temperature": (40, 90)}),
    ):
        pl.DataFrame({key: random.uniform(low, high, count) for key, (low, high) in ranges.items()}).write_csv(
            folder / f"{name}.csv"
        )

    # Ten days at 1 Hz, with a new plateau every hour.
    seconds = np.arange(864_000)
    channels = {
        f"t{channel}": 20 + channel + seconds // 3600 % 7 + random.normal(0, 0.03, len(seconds))
        for channel in range(40)
    }
    pl.DataFrame({"time [s]": seconds} | channels).write_csv(folder / "ten-days.csv", float_precision=3)
