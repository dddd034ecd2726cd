"""A class of 30 on the real server: `python -m benchmarks.load [class] [heavy] [memory]`.

An update lasts from a slider's message to the arrival of both new curves. Every visitor has a map
too, and wavelengths of its own, so that no cache can answer for another's work.
"""

import asyncio
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import psutil

import edgewave as ew
from benchmarks.client import Client
from edgewave.case.case import example_case
from edgewave.case.limits import MOST_POINTS
from edgewave.scenes import SCENES
from edgewave_app.session.links import write_link
from edgewave_app.session.snapshot import Snapshot
from tests.browser.driver import running_server
from tests.cases import changed

VISITORS, MOVES, VISITS = 30, 15, 200
JOIN_SECONDS, MOVE_SECONDS, DRAG_SECONDS = 10, 2, 0.045
KINDS = ["corrugated-screen", "polygon", "ridge", "sector", "strip", "thick-screen", "wedge"]
RANDOM = np.random.default_rng(30)


class Pupil(Client):
    """`seen` has each case that it asked for, with the curves that came."""

    async def join_at(self, kind):
        self.kind, self.seen, self.seconds = kind, [], []
        await self.join()
        if kind != "strip":
            self.pick("Scene", SCENES[kind].title)
            await self.new_curves(self.curves)
        return self

    async def work(self, moves, every=MOVE_SECONDS):
        for _ in range(moves):
            wavelength = float(RANDOM.uniform(0.8, 1.25))
            self.seconds.append(await self.slide("Wavelength", wavelength))
            self.seen.append((replace(example_case(self.kind), wavelength=wavelength), self.curves))
            await asyncio.sleep(every - self.seconds[-1])

    def check(self):
        for case, curves in self.seen:
            for method, level in curves.items():
                truth = np.abs(ew.solve(case, method).field)
                np.testing.assert_allclose(10 ** (level / 20), truth, atol=1e-5 * np.nanmax(truth))


def row(work, value, beside, target, unit="ms"):
    ratio = value / beside
    verdict = f"{target}, {'missed' if ratio > target else 'met'}" if target else ""
    print(
        f"| {work} | {value:.0f} {unit} | {beside:.0f} {unit} | {ratio:.2f} | {verdict} |",
        flush=True,
    )


def milliseconds(pupils, percentile):
    return 1000 * np.percentile([each for pupil in pupils for each in pupil.seconds], percentile)


async def one_at_a_time(address, moves):
    pupils = []
    for kind in KINDS:
        pupils.append(await Pupil(address).join_at(kind))
        await asyncio.sleep(1)
        await pupils[-1].work(moves, every=1)
        pupils[-1].leave()
    return pupils


async def whole_class(address):
    alone, start = await one_at_a_time(address, 8), time.perf_counter()

    async def attend(number):
        await asyncio.sleep(JOIN_SECONDS * number / VISITORS)
        return await Pupil(address).join_at(KINDS[number % len(KINDS)])

    async def work(pupil):
        await asyncio.sleep(RANDOM.uniform(0, MOVE_SECONDS))
        await pupil.work(MOVES)
        pupil.leave()

    pupils = await asyncio.gather(*map(attend, range(VISITORS)))
    joined = time.perf_counter() - start
    await asyncio.gather(*map(work, pupils))
    print(f"| The last of 30 has curves after | {joined:.1f} s | | | |")
    row("Update in the class, median", milliseconds(pupils, 50), milliseconds(alone, 50), None)
    row(
        "Update in the class, 95th percentile", milliseconds(pupils, 95), milliseconds(alone, 95), 3
    )
    for pupil in pupils:
        pupil.check()


async def largest_case(client):
    """Its curves, its map and a sweep of it, all at once."""
    largest = changed(example_case("strip"), "scene", width=400, thickness=100)
    largest = changed(largest, "scan", radius=500)
    client.open_link(write_link(Snapshot(largest, {"tab": "Sweep"})))


async def longest_scan(client):
    """Its slider is dragged for as long as the visitor stays."""
    longest = changed(example_case("strip"), "scan", count=MOST_POINTS)
    client.open_link(write_link(Snapshot(longest)))

    async def drag():
        while client.is_present:
            client.pick("Wavelength", float(RANDOM.uniform(0.8, 1.25)))
            await asyncio.sleep(DRAG_SECONDS)

    client.dragging = asyncio.create_task(drag())


async def long_fit(client):
    steps = [
        ("Lab", None),
        ("Try the synthetic example", None),
        ("Thickness", 300),
        ("Width", 12_000),
        ("3 Fit", None),
        ("Vary Width", True),
        ("Vary Thickness", True),
        ("Run the fit", None),
    ]
    for label, value in steps:
        client.pick(label, value)
        await asyncio.sleep(2)
    assert client.shows("Cancel the fit")


async def beside_heavy_work(address):
    alone = await one_at_a_time(address, 3)
    kinds = {
        "the largest case": largest_case,
        "the longest scan": longest_scan,
        "a long fit": long_fit,
    }
    for name, start in kinds.items():
        heavy = Client(address, follows_forms=True)
        await heavy.join()
        await start(heavy)
        await asyncio.sleep(3)
        beside = await one_at_a_time(address, 3)
        assert await busy_cores() > 0.8, "the heavy work ended too soon"
        heavy.leave()
        await asyncio.sleep(5)
        assert await busy_cores() < 0.2, "the heavy work outlived its visitor"
        for figure, rank in (("median", 50), ("95th percentile", 95)):
            row(
                f"Update beside {name}, {figure}",
                milliseconds(beside, rank),
                milliseconds(alone, rank),
                2,
            )


async def busy_cores():
    family = psutil.Process().children(recursive=True)

    def seconds():
        return sum(sum(each.cpu_times()[:2]) for each in family if each.is_running())

    start = seconds()
    await asyncio.sleep(1)
    return seconds() - start


async def memory(address):
    """Of the server's own process, which holds all that belongs to a visitor."""
    [server] = psutil.Process().children()

    async def visit(how_many):
        pupils = []
        for number in range(how_many):
            pupils.append(await Pupil(address).join_at(KINDS[number % len(KINDS)]))
            await pupils[-1].work(1, every=0)
        await asyncio.sleep(3)
        megabytes = server.memory_info().rss / 1e6
        for pupil in pupils:
            pupil.leave()
        await asyncio.sleep(8)
        return megabytes

    one = await visit(1)
    sizes = [await visit(VISITORS) for _ in range(1 + VISITS // VISITORS)]
    row("Memory for each visitor", (sizes[0] - one) / (VISITORS - 1), 25, 1, "MB")
    row("Memory after 210 visits, beside that after 90", sizes[-1], sizes[2], 1.05, "MB")


def main():
    print("| Work | Measured | Beside | Ratio | Target |\n| --- | --- | --- | --- | --- |")
    parts = {"class": whole_class, "heavy": beside_heavy_work, "memory": memory}
    for name in sys.argv[1:] or parts:
        with (
            tempfile.TemporaryDirectory() as folder,
            running_server(Path(folder) / "log", EDGEWAVE_CACHE=folder) as address,
        ):
            asyncio.run(parts[name](address))


if __name__ == "__main__":
    main()
