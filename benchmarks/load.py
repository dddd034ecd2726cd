"""The real server under load: `python -m benchmarks.load [PART ...] [N]`.

The parts are class, lesson, crowd, heavy and memory. N is the number of visitors: by default 30 in
the class, 100 who follow one lesson, and 300 in the crowd. The lesson has a server process for
every 50, as the manual advises, and the other parts one. EDGEWAVE_PROCESSES overrules that.

An update lasts from a slider's message to the arrival of both new curves. Every visitor has a map
too, and but for the lesson wavelengths of its own, so that no cache can answer for another.
"""

import asyncio
import math
import os
import sys
import tempfile
import time
from dataclasses import replace
from functools import partial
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
        start = time.perf_counter()
        await self.join()
        if kind != "strip":
            self.pick("Scene", SCENES[kind].title)
            await self.new_curves(self.curves)
        self.waited = time.perf_counter() - start
        return self

    async def work(self, moves, every=MOVE_SECONDS, random=RANDOM):
        for _ in range(moves):
            wavelength = float(random.uniform(0.8, 1.25))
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


async def one_at_a_time(address, moves, kinds=KINDS):
    pupils = []
    for kind in kinds:
        pupils.append(await Pupil(address).join_at(kind))
        await asyncio.sleep(1)
        await pupils[-1].work(moves, every=1)
        pupils[-1].leave()
    return pupils


async def whole_class(address, visitors=VISITORS, together=False):
    """The class comes to a server that nobody has used. The lone visitor comes afterwards."""
    kinds = ["thick-screen"] if together else KINDS

    async def attend(number):
        await asyncio.sleep(JOIN_SECONDS * number / visitors)
        return await Pupil(address).join_at(kinds[number % len(kinds)])

    async def work(pupil):
        await asyncio.sleep(RANDOM.uniform(0, MOVE_SECONDS))
        await pupil.work(MOVES, random=np.random.default_rng(0) if together else RANDOM)
        pupil.leave()

    pupils = await asyncio.gather(*map(attend, range(visitors)))
    await asyncio.gather(*map(work, pupils))
    await asyncio.sleep(5)
    alone, name = (
        await one_at_a_time(address, 28 // len(kinds), kinds),
        f"{visitors} {'in one lesson' if together else 'at their own work'}",
    )
    waited = np.median([each.waited for each in alone])
    last, target = 1000 * pupils[-1].waited, None if together else 3
    row(f"{name}: the last one's first curves", last, 1000 * waited, target)
    for figure, rank, target in (("median", 50, None), ("95th percentile", 95, 2)):
        row(
            f"{name}: update, {figure}",
            milliseconds(pupils, rank),
            milliseconds(alone, rank),
            target,
        )
    for pupil in pupils[: 1 if together else None]:
        pupil.check()


async def crowd(address, visitors):
    """Far more than the server can keep up with. Each sets to work as soon as it is in."""

    async def attend(number):
        await asyncio.sleep(JOIN_SECONDS * number / visitors)
        pupil = await Pupil(address).join_at(KINDS[number % len(KINDS)])
        await pupil.work(3)
        return pupil

    pupils = await asyncio.gather(*map(attend, range(visitors)))
    await asyncio.gather(*(pupil.work(2) for pupil in pupils))
    for pupil in pupils:
        pupil.leave()
    await asyncio.sleep(5)
    alone, name = await one_at_a_time(address, 2), f"{visitors} at their own work"
    waited = 1000 * np.median([each.waited for each in alone])
    row(f"{name}: the longest wait for curves", 1000 * max(p.waited for p in pupils), waited, None)
    row(f"{name}: update, median", milliseconds(pupils, 50), milliseconds(alone, 50), None)
    for pupil in pupils:
        del pupil.seen[:-1]  # or the check would take longer than the crowd
        pupil.check()
    print(
        f"All {len(pupils)} kept their page and got each curve. That the server was busy was said "
        f"to {sum(each.was_told_to_wait for each in pupils)} at the door, "
        f"and to {sum(each.was_told_of_a_crowd for each in pupils)} in their notes."
    )


async def largest_case(client):
    """Its curves, its map and a sweep of it, all at once."""
    largest = changed(example_case("strip"), "scene", width=4000, thickness=1000)
    largest = changed(largest, "scan", radius=5000)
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
    count = next((int(each) for each in sys.argv[1:] if each.isdigit()), None)
    parts = {
        "class": partial(whole_class, visitors=count or VISITORS),
        "lesson": partial(whole_class, visitors=count or 100, together=True),
        "crowd": partial(crowd, visitors=count or 300),
        "heavy": beside_heavy_work,
        "memory": memory,
    }
    for name in [each for each in sys.argv[1:] if not each.isdigit()] or parts:
        advised = math.ceil((count or 100) / 50) if name == "lesson" else 1
        options = "--processes", os.environ.get("EDGEWAVE_PROCESSES", advised)
        with (
            tempfile.TemporaryDirectory() as folder,
            running_server(Path(folder) / "log", *options, EDGEWAVE_CACHE=folder) as address,
        ):
            asyncio.run(parts[name](address))


if __name__ == "__main__":
    main()
