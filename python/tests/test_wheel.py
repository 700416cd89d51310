"""The wheel, once it is installed. Run these away from the checkout."""

import math
import subprocess
from pathlib import Path

import pandas
import polars
import pytest

import hxlab

RUNS = {"run": [1, 2], "T1 [°F]": [140.0, 140.0], "hot_out [°C]": [40.0, None], "name": ["mean", "a, b"]}
GIVEN = {"arrangement": "counterflow", "hot_flow": "900 kg/h", "cold_flow": 0.25, "cold_in": 15, "cold_out": 35}


def test_the_module_is_the_installed_one_and_the_program_is_on_the_path():
    assert "site-packages" in hxlab.__file__ and Path(hxlab.__file__).with_name("py.typed").exists()
    assert subprocess.run(["hxlab", "--version"], capture_output=True, text=True).stdout.startswith("hxlab ")


@pytest.mark.parametrize("frame", [dict, pandas.DataFrame, polars.DataFrame])
def test_a_frame_keeps_its_rows_and_gains_units_and_status(frame):
    with pytest.warns(hxlab.HxlabWarning, match="1 of 2 rows failed"):
        found = hxlab.calc("exchanger-reduce", frame(RUNS), options={"map": {"hot_in": "T1"}}, **GIVEN)
    # By hand: 0.25 kg/s × 4180 J/(kg K) × 20 K, over 25 K.
    assert found["ua"] == [pytest.approx(836, rel=1e-3), None]
    assert (found.units["ua"], found["status"], found["name"]) == ("W/K", ["ok", "failed"], RUNS["name"])
    assert math.isnan(found.to_pandas()["ua [W/K]"][1]) and found.to_polars()["ua [W/K]"].dtype == polars.Float64


def test_a_sweep_feeds_a_fit():
    cases = hxlab.sweep("tube-nusselt", correlation="dittus-boelter-heating", reynolds=[2e4, 4e4, 8e4], prandtl=1)
    law = hxlab.fit(cases.to_pandas(), "nusselt ~ power(reynolds)")
    assert law["estimate"] == pytest.approx([0.023, 0.8]) and law.goodness[0]["points"] == 3


def test_no_number_or_row_is_misread():
    temperatures = [1.234, None, 12.345]
    with pytest.warns(hxlab.HxlabWarning):
        assert hxlab.calc("liquid", {"temperature [°C]": temperatures})["temperature"] == temperatures


def test_failures_are_exceptions():
    with pytest.raises(hxlab.HxlabError, match="liquid"):
        hxlab.calc("liqid", temperature=20)
    with pytest.raises(hxlab.NoResultError, match="frozen") as failure:
        hxlab.calc("liquid", temperature=-5)
    assert failure.value.table["status"] == ["failed"]
    with pytest.raises(TypeError, match="mixes numbers and text"):
        hxlab.sweep("liquid", temperature=[20, "300 K"])


def test_a_study_is_run_and_its_results_are_read(tmp_path):
    subprocess.run(["hxlab", "init", "coil-comparison", tmp_path], check=True)
    with pytest.warns(hxlab.HxlabWarning):
        folder = hxlab.run(tmp_path / "coil-comparison.toml", set={"fin_conductivity": 200})
    runs = hxlab.read(folder / "reduced-runs.csv")
    assert (len(runs), runs.units["air_duty"]) == (50, "kW")
    assert "coil-reduce" in hxlab.models()["model"]
