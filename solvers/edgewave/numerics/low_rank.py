"""The interpolative decomposition: a few of a matrix's columns, which span the rest."""

import numpy as np
from scipy import linalg
from scipy.linalg import blas, lapack

from edgewave.numerics.arrays import ComplexArray, IntArray

# The Gram matrix loses half of the digits, and is several times quicker than a pivoted QR.
_TIGHTEST_BY_GRAM = 2e-8


def interpolative(matrix: ComplexArray, tolerance: float) -> tuple[IntArray, ComplexArray]:
    """The kept columns, and T such that matrix ≈ matrix[:, kept] @ T.

    `tolerance` is a share of the longest column. See Cheng et al. (2005).
    """
    if tolerance >= _TIGHTEST_BY_GRAM:
        gram = blas.zherk(1.0, matrix.T).conj()
        cut = tolerance**2 * gram.diagonal().real.max()
        triangle, order, rank, _ = lapack.zpstrf(gram, tol=cut, overwrite_a=True)
        order = order - 1
    else:
        if len(matrix) > 1.5 * matrix.shape[1]:
            matrix = linalg.qr(matrix, mode="raw", check_finite=False)[1]
        triangle, order = linalg.qr(matrix, mode="r", pivoting=True, check_finite=False)
        sizes = np.abs(triangle.diagonal())
        rank = int((sizes > tolerance * sizes[0]).sum())
    weights = np.zeros((rank, len(order)), complex)
    weights[np.arange(rank), order[:rank]] = 1
    if 0 < rank < len(order):
        weights[:, order[rank:]] = blas.ztrsm(1.0, triangle[:rank, :rank], triangle[:rank, rank:])
    ascending = np.argsort(order[:rank])
    return order[:rank][ascending], weights[ascending]
