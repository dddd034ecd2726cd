"""The manual's examples run, and its links lead somewhere."""

import re
import shlex
from pathlib import Path

import holoviews as hv
import pytest

from edgewave.case.case_files import parse_case
from edgewave.method import METHODS
from edgewave.physics import MATERIALS
from edgewave.scenes import SCENES
from edgewave_app import cli
from edgewave_app.features.lessons.lesson import parse_lesson
from tests.documents import NOTEBOOKS, ROOT, code_blocks, notebook_cells, run_notebook

PAGES = ["README.md", *(f"docs/{path.name}" for path in sorted((ROOT / "docs").glob("*.md")))]
SOURCE_ENDINGS = (".py", ".js", ".html", ".css")


@pytest.fixture(autouse=True)
def _in_a_folder_with_a_case(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "case.toml").write_text(code_blocks("docs/first-steps.md", "toml")[0])


@pytest.mark.parametrize("page", [page for page in PAGES if code_blocks(page, "toml")])
def test_cases_and_lessons_open(page):
    for block in code_blocks(page, "toml"):
        assert (parse_lesson if "[[step]]" in block else parse_case)(block.encode(), page)


def commands(page):
    lines = "".join(code_blocks(page, "sh")).replace("\\\n", " ").splitlines()
    return [shlex.split(line, comments=True)[1:] for line in lines if line.startswith("edgewave ")]


@pytest.mark.parametrize("page", [p for p in PAGES if code_blocks(p, "python") or commands(p)])
def test_python_and_commands_run_or_if_they_need_a_server_parse(page):
    names = {}
    for block in code_blocks(page, "python"):
        exec(compile(block, page, "exec"), names)
    for words in commands(page):
        if {"serve", "fetch-data", "--scheduler"} & set(words):
            assert cli._parser().parse_args(words).run
        else:
            assert cli.main(words) == 0, words


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_to_a_file_and_a_heading(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", (ROOT / page).read_text()):
        path = (ROOT / page).parent / target if target else ROOT / page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]


def test_each_bold_label_is_one_that_the_page_has():
    code = (path for path in ROOT.glob("[as]*/*/**/*.*") if path.suffix in SOURCE_ENDINGS)
    source = "".join(path.read_text("utf-8") for path in code).replace("_", " ").lower()
    # In these three, bold words head a row or an item.
    pages = set(PAGES) - {"docs/limits.md", "docs/performance.md", "docs/architecture.md"}
    manual = "".join((ROOT / page).read_text("utf-8") for page in pages)
    bold = (each.lower().split() for each in re.findall(r"\*\*(.+?)\*\*", manual, re.DOTALL))
    # The others are sentences.
    labels = {" ".join(words) for words in bold if len(words) <= 5 and words[-1][-1] != "."}
    assert len(labels) > 50
    assert [each for each in labels if each not in source] == []


@pytest.mark.parametrize(
    "name",
    [pytest.param(each, marks=[pytest.mark.slow] * (each != "lecture")) for each in NOTEBOOKS],
)
def test_a_jobs_notebook_runs_draws_and_prints_what_its_page_quotes(name, capsys, request):
    if "EDGEWAVE_DATA" in str(notebook_cells(name)):
        folder = request.getfixturevalue("measurements")
        request.getfixturevalue("monkeypatch").setenv("EDGEWAVE_DATA", str(folder))
    _, displayed = run_notebook(name)
    figures = [each for each in displayed if isinstance(each, hv.core.Dimensioned)]
    assert [hv.render(each, backend="bokeh") for each in figures]
    for path in Path().glob("*.toml"):
        assert path.name == "case.toml" or parse_lesson(path.read_bytes(), path.name).steps

    number = r"(-?\d+\.\d+)"
    printed = re.split(number, capsys.readouterr().out)
    quoted = re.split(number, code_blocks(f"docs/{name}.md", "text")[0])
    assert printed[::2] == quoted[::2]
    for found, given in zip(printed[1::2], quoted[1::2], strict=True):
        last_digit = 10.0 ** -len(given.partition(".")[2])
        assert float(found) == pytest.approx(float(given), abs=1.01 * last_digit)


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_a_notebook_is_kept_without_its_outputs(name):
    assert not any(cell.get("outputs") for cell in notebook_cells(name))


def test_the_pictures_stay_small():
    sizes = [path.stat().st_size for path in (ROOT / "docs/images").iterdir()]
    assert max(sizes) < 150_000


def test_the_manual_names_every_method_scene_and_material():
    for page, names in (("methods.md", METHODS), ("cases.md", SCENES), ("materials.md", MATERIALS)):
        text = (ROOT / "docs" / page).read_text()
        assert [name for name in names if f"`{name}`" not in text] == []
