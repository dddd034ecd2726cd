"""Makes the manual's pictures again: `make pictures`, or `python -m docs.pictures NAME ...`.

It needs Chromium, and the public measurements in the folder that EDGEWAVE_DATA names.
"""

import io
import os
import sys
import tempfile
from collections.abc import Callable
from contextlib import chdir
from pathlib import Path

import holoviews as hv
import numpy as np
from PIL import Image
from playwright.sync_api import expect, sync_playwright

from tests.browser.driver import Visitor, find_chromium, running_server
from tests.documents import ROOT, run_notebook

IMAGES = ROOT / "docs" / "images"
FIGURES = ("noise-barrier", "radio-path", "coated-plate")


def dashboard(visitor: Visitor) -> None:
    """The first page, with a map of the level: the Austin plate by exact, UTD and as measured."""
    visitor.pick("Map", "Level in dB")
    expect(visitor.page.get_by_text("The University of Texas at Austin")).to_be_in_viewport()


def pinned(visitor: Visitor) -> None:
    """A screen with a soft top, over the pinned curves of a hard one."""
    visitor.pick("Scene", "Thick screen")
    visitor.rests()
    visitor.pick("Top", "hard · H pol. (TE)")
    visitor.press("Pin these curves")
    visitor.pick("Top", "soft · E pol. (TM)")
    visitor.pick("Map", "Level in dB")


def lecture(visitor: Visitor) -> None:
    """The second step of the first lesson, as a projector shows it."""
    visitor.pick("Lesson", "GO, GTD, UTD, exact")
    visitor.press("Next")
    visitor.press("Present")


def lab(visitor: Visitor) -> None:
    """The Lab tab after a fit to the synthetic example."""
    visitor.pick("File", "none")
    visitor.press("Lab")
    visitor.press("Try the synthetic example")
    visitor.press("Enlarge tab")
    visitor.press("3 Fit")
    visitor.tick("Vary Width")
    visitor.tick("Vary Angle offset")
    visitor.press("Run the fit")
    expect(visitor.page.get_by_role("button", name="Back to the start")).to_be_visible()


SCREENS = {each.__name__: each for each in (dashboard, pinned, lecture, lab)}


def screenshot(arrange: Callable[[Visitor], None]) -> bytes:
    """The page at 1366 × 768, once a visitor has arranged it."""
    plates = Path(os.environ["EDGEWAVE_DATA"], "austin-plate")
    with running_server(Path("log"), "--data", plates) as address, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium())
        visitor = Visitor(browser.new_page(viewport={"width": 1366, "height": 768}), address)
        arrange(visitor)
        visitor.page.mouse.move(0, 0)
        visitor.rests(seconds=3)
        return visitor.page.screenshot()


def notebook_figure(name: str) -> bytes:
    """The plot that a notebook calls `figure`."""
    hv.extension("matplotlib")  # so that the notebook's own options go to this backend
    plot = run_notebook(name)[0]["figure"]
    figure = hv.render(plot)
    if not isinstance(plot, hv.Layout):
        figure.set_size_inches(8, 4)
        figure.axes[0].set_aspect("auto")
    figure.savefig(picture := io.BytesIO(), format="png", dpi=100, bbox_inches="tight")
    return picture.getvalue()


def in_few_colours(picture: Image.Image) -> Image.Image:
    """The picture in 256 colours. Its commonest, the backgrounds, stay exactly as they are."""
    counted = sorted(picture.getcolors(picture.width * picture.height), reverse=True)
    commonest = [colour for _, colour in counted[:16]]
    rough = picture.quantize(256 - len(commonest), Image.Quantize.MAXCOVERAGE, kmeans=1)
    pixels, indices = np.asarray(picture), np.asarray(rough) + len(commonest)
    for index, colour in enumerate(commonest):
        indices[(pixels == colour).all(axis=-1)] = index
    small = Image.fromarray(indices)
    small.putpalette([*np.ravel(commonest).tolist(), *rough.getpalette()])
    return small


def main(names: list[str]) -> None:
    """Write each named picture, with a palette, which makes it a third of the size."""
    for name in names:
        with tempfile.TemporaryDirectory() as folder, chdir(folder):
            content = screenshot(SCREENS[name]) if name in SCREENS else notebook_figure(name)
        picture = Image.open(io.BytesIO(content)).convert("RGB")
        in_few_colours(picture).save(IMAGES / f"{name}.png", optimize=True)


if __name__ == "__main__":
    main(sys.argv[1:] or [*SCREENS, *FIGURES])
