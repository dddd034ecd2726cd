"""A mistake gives one sentence, beside the last good plot."""

import pytest
from playwright.sync_api import expect

from edgewave.case.case import example_case
from edgewave.case.case_files import format_case
from tests.cases import changed


def test_each_mistake_leaves_a_message_and_the_last_good_curves(visitor):
    case = changed(example_case("polygon"), "source", y=0)
    visitor.open_case(case)
    misspelt = format_case(case, ".toml").replace("radius", "raduis").encode()
    vertices = "Vertices (x, y in λ)"
    mistakes = {
        "is inside the polygon": lambda: visitor.type("Source x", 0),
        "cross themselves": lambda: visitor.type(vertices, "0, 0\n1, 1\n1, 0\n0, 1"),
        "Radius = -2 is out of range": lambda: visitor.type("Radius", -2),
        "Radius = 'NaN' is not a number": lambda: visitor.type("Radius", "NaN"),
        "'<b>1</b>' is not a number": lambda: visitor.type("Wavelength", "<b>1</b>"),
        "did you mean 'radius'": lambda: visitor.upload("Open", "a.toml", misspelt),
        "not a valid JSON case": lambda: visitor.upload("Open", "a.json", b'{"scene": '),
        "'empty.csv'": lambda: visitor.upload("Upload a measurement", "empty.csv", b""),
    }
    for sentence, make in mistakes.items():
        make()
        expect(visitor.message).to_contain_text(sentence)
        expect(visitor.message).to_be_in_viewport(ratio=1)
    visitor.sees_case(case)
    # No control goes on showing a value that the curves do not have.
    expect(visitor.control("Source x")).to_have_value("-4")
    expect(visitor.control("Radius")).to_have_value("3")

    visitor.type(vertices, "0, 1\n2, -1\n-1, -1")  # clockwise
    visitor.sees_case(changed(case, "scene", vertices=[[0, 1], [2, -1], [-1, -1]]))
    expect(visitor.message).to_have_count(0)


@pytest.mark.slow
def test_rays_go_on_where_the_body_is_too_large_for_exact(visitor):
    visitor.type("Width", 50_000)
    visitor.sees_case(changed(example_case("strip"), "scene", width=50_000), ["utd"])
    expect(visitor.message).to_contain_text("Exact not shown")
    visitor.sees("linear", "exact", [])
    visitor.sees("polar", "exact", [])

    visitor.type("Width", 4)
    visitor.sees_case(example_case("strip"))
    expect(visitor.message).to_have_count(0)
