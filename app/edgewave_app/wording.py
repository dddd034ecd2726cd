"""Numbers and names as they are written for a reader."""


def true_minus(text: str) -> str:
    return text.replace("-", "−")


def with_unit(number: str, unit: str) -> str:
    """A written number, with a true minus sign, and a space before any unit but the degree."""
    return true_minus(number) + (unit if unit in ("", "°") else f" {unit}")


def counted_as(count: int, noun: str) -> str:
    """A count with its noun, such as "1 step" or "2,000 steps"."""
    return f"{count:,} {noun}{'s' * (count != 1)}"


def printable(text: str) -> str:
    """On one line, whatever characters a file or its name brought along."""
    return "".join(character if character.isprintable() else " " for character in text)
