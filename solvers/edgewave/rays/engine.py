"""From a problem to its named rays."""

from collections import defaultdict

import numpy as np

from edgewave.arrays import ComplexArray
from edgewave.model.problem import Answer, Problem
from edgewave.rays.sidestep import TWISTS, Sidestep, margin, pole_strength
from edgewave.rays.summation import RaySum
from edgewave.rays.theory import Theory


def trace(problem: Problem, theory: Theory) -> Answer:
    count, near_pole = len(problem.observers), margin(problem)
    plain = RaySum(problem, theory, near_pole)
    parts: dict[str, ComplexArray] = defaultdict(lambda: np.zeros(count, complex), plain.parts)
    residue = np.zeros(count, complex)
    doubtful = plain.doubtful | Sidestep(problem, TWISTS[0]).one_sided
    for twist in TWISTS:
        if not doubtful.any():
            break
        sidestep = Sidestep(problem, twist)
        for one_sided in (False, True):
            if not (rows := doubtful & (sidestep.one_sided == one_sided)).any():
                continue
            for part in parts.values():
                part[rows] = 0
            doubtful[rows] = False
            fields = []
            for weight, beside in sidestep.problems(rows, one_sided):
                rays = RaySum(beside, theory, near_pole)
                doubtful[rows] |= rays.doubtful
                for name, part in rays.parts.items():
                    parts[name][rows] += weight * part
                fields.append(np.sum(list(rays.parts.values()), axis=0))
            residue[rows] = pole_strength(fields[0], fields[1], sidestep.angle)
    field = np.sum(list(parts.values()), axis=0)
    return Answer(field, parts=dict(parts), residue=residue)
