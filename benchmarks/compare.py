"""Times whole processes side by side, and checks that they write the same numbers."""

import argparse
import shlex
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import polars as pl
from jobs import COSTS, DRAWS, RACES, STEADY, make_inputs

HERE = Path(__file__).resolve().parent


@dataclass
class Bench:
    hxlab: str
    folder: Path
    rounds: int

    def ours(self, words: str, output: str = "ours.csv") -> list[str]:
        return [self.hxlab, *shlex.split(words), *([] if words.startswith("run ") else ["-o", output])]

    def medians(self, commands: list[list[str]], rounds: int) -> list[float]:
        """The median time of each command, run in turn. None has to replace an earlier file."""
        times: list[list[float]] = [[] for _ in commands]
        for _ in range(rounds):
            for command, own in zip(commands, times, strict=True):
                for earlier in self.folder.glob("ours.*" if command[0] == self.hxlab else "peer.*"):
                    earlier.unlink()
                start = time.perf_counter()
                subprocess.run(command, cwd=self.folder, check=True, stderr=subprocess.DEVNULL)
                own.append(time.perf_counter() - start)
        return [statistics.median(own) for own in times]

    def usage(self, command: list[str]) -> tuple[float, float] | None:
        """The processor time in seconds and the peak memory in MiB, by GNU time. None if the command is refused."""
        done = subprocess.run(["time", "-f", "%U %S %M", *command], cwd=self.folder, capture_output=True, text=True)
        user, system, memory = map(float, done.stderr.splitlines()[-1].split())
        return None if done.returncode else (user + system, memory / 1024)

    def difference(self, ending: str) -> float:
        paths = [self.folder / f"{side}.{ending}" for side in ("ours", "peer")]
        tables = [pl.read_csv(path, infer_schema=False) if ending == "csv" else pl.read_parquet(path) for path in paths]
        ours, theirs = (table.cast(pl.Float64).to_numpy() for table in tables)
        return float(max(np.nanmean(abs(ours - theirs), axis=0) / np.nanmean(abs(theirs), axis=0)))

    def races(self, only: str) -> None:
        print("| Job | hxlab | Script | Ratio | Difference | Size of the file |\n| --- " + "| ---: " * 5 + "|")
        for race in (race for race in RACES if only in race.name):
            script, *words = shlex.split(race.peer)
            peer = [sys.executable, str(HERE / script), *words, f"peer.{race.ending}"]
            ours, theirs = self.medians([self.ours(race.ours, f"ours.{race.ending}"), peer], self.rounds)
            apart = self.difference(race.ending)
            own, other = ((self.folder / f"{side}.{race.ending}").stat().st_size for side in ("ours", "peer"))
            speeds = f"{ours:.3f} s | {theirs:.2f} s | {theirs / ours:.1f}×"
            print(f"| {race.name} | {speeds} | {apart:.1g} | {own / other:.2f}× |", flush=True)
            if not apart <= race.tolerance:
                sys.exit(f"{race.name}: the two did not write the same numbers")

    def costs(self, only: str, earlier: str | None) -> None:
        print("\n| Job | Each case | By the earlier build | Ratio |\n| --- " + "| ---: " * 3 + "|")
        for cost in (cost for cost in COSTS if only in cost.name):
            command = self.ours(f"{cost.ours} --threads 1" + ("" if "--select" in cost.ours else " --select duty"))
            # A row that fails costs next to nothing, and would flatter the figure.
            own = self.medians([[*command, "--strict"]], self.rounds)[0]
            tries = [self.usage([earlier, *command[1:]]) for _ in range(min(self.rounds, 3))] if earlier else []
            before = [seconds for seconds, _ in filter(None, tries)]
            middle = statistics.median(before) if before else None
            beside = f"{1e6 * middle / cost.cases:.1f} µs | {middle / own:.1f}×" if middle else " | "
            print(f"| {cost.name} | {1e6 * own / cost.cases:.1f} µs | {beside} |", flush=True)

    def others(self) -> None:
        one, two = self.medians([self.ours(f"{DRAWS} 200000 --threads {count}") for count in (1, 2)], self.rounds)
        print(f"\nTwo threads against one, on 200,000 draws a run: {one / two:.2f}×")
        for words in ("liquid temperature=20", "fluid-state fluid=R410A pressure=10bar temperature=40"):
            print(f"calc {words}: {1e3 * self.medians([self.ours(f'calc {words}')], 10 * self.rounds)[0]:.1f} ms")
        seconds, memory = self.usage(self.ours(STEADY)) or sys.exit("steady failed")
        print(f"Steady periods in ten days of 40 channels: {memory:.0f} MiB, {seconds:.1f} s of processor time")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("hxlab", type=Path)
    parser.add_argument("rounds", type=int, nargs="?", default=9)
    parser.add_argument("--only", default="", help="the jobs whose names have this in them")
    parser.add_argument("--earlier", help="another build of hxlab, for the models that have no script")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        bench = Bench(str(options.hxlab.resolve()), Path(name), options.rounds)
        make_inputs(bench.folder)
        bench.races(options.only)
        bench.costs(options.only, options.earlier and str(Path(options.earlier).resolve()))
        if not options.only:
            bench.others()


if __name__ == "__main__":
    main()
