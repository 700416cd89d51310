"""A counterflow log reduced by streaming Polars, with no checks: peer_reduce.py LOG.csv OUT.csv"""

import sys

import polars as pl

# The specific heat of water from 5 to 90 °C, fitted to CoolProp. The highest power comes first.
COEFFICIENTS = [2.866553e-06, -0.000683702, 0.06687711, -2.688072, 4216.204]


def capacity_rate(side: str) -> pl.Expr:
    mean = 0.5 * (pl.col(f"{side}_in") + pl.col(f"{side}_out"))
    specific_heat = pl.lit(COEFFICIENTS[0])
    for coefficient in COEFFICIENTS[1:]:
        specific_heat = specific_heat * mean + coefficient
    return pl.col(f"{side}_flow") * specific_heat


def main(log: str, path: str) -> None:
    hot, cold = capacity_rate("hot"), capacity_rate("cold")
    given = hot * (pl.col("hot_in") - pl.col("hot_out"))
    taken = cold * (pl.col("cold_out") - pl.col("cold_in"))
    first, last = pl.col("hot_in") - pl.col("cold_out"), pl.col("hot_out") - pl.col("cold_in")
    duty, lmtd, weaker = 0.5 * (given + taken), (first - last) / (first / last).log(), pl.min_horizontal(hot, cold)
    pl.scan_csv(log).with_columns(
        hot_duty=given,
        cold_duty=taken,
        duty=duty,
        imbalance=(given - taken) / duty * 100,
        lmtd=lmtd,
        ua=duty / lmtd,
        effectiveness=duty / (weaker * (pl.col("hot_in") - pl.col("cold_in"))),
        ntu=duty / (lmtd * weaker),
    ).sink_csv(path)


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2])
