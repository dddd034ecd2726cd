"""The manual's examples run, and its links lead somewhere."""

import re
import shlex

import pytest

from edgewave.case.case_files import parse_case
from edgewave.method import METHODS
from edgewave.physics import MATERIALS
from edgewave.scenes import SCENES
from edgewave_app import cli
from edgewave_app.features.lessons.lesson import parse_lesson
from tests.documents import ROOT, code_blocks

PAGES = ["README.md", *(f"docs/{path.name}" for path in sorted((ROOT / "docs").glob("*.md")))]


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


def test_the_manual_names_every_method_scene_and_material():
    for page, names in (("methods.md", METHODS), ("cases.md", SCENES), ("materials.md", MATERIALS)):
        text = (ROOT / "docs" / page).read_text()
        assert [name for name in names if f"`{name}`" not in text] == []
