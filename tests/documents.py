"""The manual's examples, for the tests that run them."""

import ast
import json
import re
from pathlib import Path

ROOT = Path(__file__).parents[1]
NOTEBOOKS = sorted(path.stem for path in (ROOT / "docs/notebooks").glob("*.ipynb"))


def code_blocks(page, *languages):
    text = (ROOT / page).read_text(encoding="utf-8")
    return re.findall(rf"^```(?:{'|'.join(languages)})\n(.*?)^```", text, re.DOTALL | re.MULTILINE)


def notebook_cells(name):
    return json.loads((ROOT / "docs/notebooks" / f"{name}.ipynb").read_text("utf-8"))["cells"]


def run_notebook(name):
    """Runs its cells in the present folder. Returns their names, and what each would display."""
    names, displayed = {}, []
    try:
        for cell in notebook_cells(name):
            if cell["cell_type"] == "code":
                code, place = ast.parse("".join(cell["source"])), f"{name}, {cell['id']}"
                last = code.body.pop() if isinstance(code.body[-1], ast.Expr) else None
                exec(compile(code, place, "exec"), names)
                if last:
                    displayed.append(
                        eval(compile(ast.Expression(last.value), place, "eval"), names)
                    )
    finally:
        if "board" in names:
            names["board"].close()
    return names, displayed
