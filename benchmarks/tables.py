"""Printing Markdown tables."""


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def header(*cells: str) -> None:
    print()
    row(*cells)
    row(*["---"] * len(cells))


def per_cent(fraction: float) -> str:
    return f"{float(f'{100 * fraction:.2g}'):g} %"
