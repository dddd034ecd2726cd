import base64
import json
import zlib
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import edgewave as ew
from edgewave.case.case import example_case, scaled_case
from edgewave.scenes import SCENES
from edgewave_app.session.links import read_link, write_link
from edgewave_app.session.snapshot import DataName, Snapshot
from tests import cases
from tests.app.visit import Visit

FULL = Snapshot(
    example_case("thick-screen"),
    dict(tab="Ray parts", map="level", map_part="edges 1→2", probe=[1, 2], window_x=[-1, 3])
    | dict(curves=["exact", "spectral"], quantity="phase", field="scattered", mean_over=[-85, -25]),
    example_case("corrugated-screen"),
    DataName("scan.exp", {"frequency": 8e9, "view": 3}),
)


def link_to(table, version=2):
    packed = base64.urlsafe_b64encode(zlib.compress(json.dumps(table).encode()))
    return f"{version}.{packed.decode().strip('=')}"


def opened(link):
    return Snapshot.from_dict(read_link(link))


@pytest.mark.parametrize("kind", SCENES)
def test_a_link_keeps_every_digit_of_a_case(kind):
    case = example_case(kind)  # whose named materials are known only near its frequency
    snapshot = Snapshot(scaled_case(case, np.pi * (0.1 if case.unit else 1e-7)))
    assert opened(write_link(snapshot)) == snapshot


def test_a_link_of_format_1_opens_whole():
    link, visit = (Path(__file__).parents[1] / "fixtures" / "link-1.txt").read_text(), Visit()
    visit.tell_browser(address=link, serial=1)
    assert visit.session.snapshot() == replace(FULL, measurement=None)
    assert "'scan.exp'" in visit.session.notice and opened(link).measurement == FULL.measurement


def test_a_link_of_format_1_keeps_its_lessons_step():
    table = {"case": example_case("wedge").to_dict(), "lesson": "umul", "step": 2}
    visit = Visit()
    visit.tell_browser(address=link_to(table, 1), serial=1)
    assert "2 of 4: Hard, then black" in visit.text()


def test_a_link_survives_what_a_message_does_to_it():
    link = write_link(FULL)
    assert opened(f"(see http://lab:5006/#{link[:50]}\n {link[50:]}).") == FULL


def test_a_cut_or_mistyped_link_is_refused_and_never_opens_another_case():
    link = write_link(FULL)
    for place in range(len(link) - 2):
        with pytest.raises(ew.InputError, match="damaged"):
            opened(link[:place])
        try:
            assert opened(link[:place] + "7" + link[place + 1 :]) == FULL
        except ew.InputError as error:
            assert "link" in str(error)


@pytest.mark.parametrize(
    ("link", "words"),
    [
        ("3.abcd", "format 3"),
        ("1." + "a" * 200_000, "longer than the limit"),
        ("1." + base64.urlsafe_b64encode(zlib.compress(b" " * 10**7)).decode().strip("="), "unp"),
        ("1." + base64.urlsafe_b64encode(zlib.compress(b"[" * 10**5)).decode().strip("="), "dam"),
    ],
    ids=["later format", "long", "bomb", "nested"],
)
def test_a_link_past_a_limit_says_so(link, words):
    with pytest.raises(ew.InputError, match=words):
        opened(link)


def test_a_case_too_large_for_a_link_gets_none():
    places = np.random.default_rng(0).uniform(1, 2, (9000, 2)).tolist()
    case = cases.case(cases.ridge(0.5, "soft"), cases.plane(10), cases.points(places))
    assert write_link(Snapshot(case)) is None
