"""Numbers and names as they are written for a reader."""


def true_minus(text: str) -> str:
    return text.replace("-", "−")


def with_unit(number: str, unit: str) -> str:
    """A written number, with a true minus sign, and a space before any unit but the degree."""
    return true_minus(number) + (unit if unit in ("", "°") else f" {unit}")


def printable(text: str) -> str:
    """On one line, whatever characters a file or its name brought along."""
    return "".join(character if character.isprintable() else " " for character in text)
