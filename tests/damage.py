"""Ways to damage a table or a file, for the tests that fuzz."""

import copy
import re

import edgewave as ew

ODD = [0, -1, 1e308, -1e308, 1e-320, float("nan"), 10**30, True, "", "soft", "{{x}}", "\0"]
ODD += [
    [],
    [[]],
    [0, 0],
    [-1e308, 1e308],
    ["a", 1],
    {},
    {"kind": "grid"},
    {"kind": []},
    {"file": 1},
]


def damaged_table(table, rng):
    """One entry, at any depth, is replaced or dropped."""
    table = node = copy.deepcopy(table)
    while True:
        key = rng.choice(list(node) if isinstance(node, dict) else range(len(node)))
        if not (isinstance(node[key], dict | list) and node[key] and rng.random() < 0.85):
            break
        node = node[key]
    if rng.random() < 0.15:
        del node[key]
    else:
        node[key] = rng.choice(ODD)
    return table


def damaged_bytes(content, rng):
    start = rng.randrange(len(content))
    filler = rng.choice([b"", b"[" * 5000, b"9" * 5000, b'"', b"\n", b"\xff\xfe", rng.randbytes(3)])
    return content[:start] + filler + content[start + rng.choice([0, 1, 9, len(content)]) :]


def damaged_binary(content, rng):
    """A few bytes are overwritten, mostly among the header's sizes; or the end is lost."""
    content = bytearray(content)
    for _ in range(rng.randint(1, 3)):
        start = rng.randrange(min(len(content), rng.choice([48, 400, len(content)])))
        word = rng.choice([b"\0", b"\1", b"\0" * 4, b"\xff" * 4, b"\xff\x7f", rng.randbytes(2)])
        content[start : start + len(word)] = word
    return bytes(content[: rng.randrange(len(content))] if rng.random() < 0.1 else content)


def damaged_numbers(content, rng):
    """One of a text's numbers is made extreme, or all that are written alike."""
    found = rng.choice(list(re.finditer(rb"-?\d+\.?\d*", content)))
    extreme = rng.choice(b"0 -1 1e-320 1e-30 1e30 1e308 -1e308 1e999 nan 99999999999".split())
    if rng.random() < 0.3:
        return content.replace(found[0], extreme)
    return content[: found.start()] + extreme + content[found.end() :]


def refusals(read, contents):
    """How many are refused, each in one line. Any other exception passes through."""
    count = 0
    for content in contents:
        try:
            read(content)
        except ew.InputError as error:
            assert str(error) and "\n" not in str(error)
            count += 1
    return count
