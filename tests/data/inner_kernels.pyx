"""Opens two of the methods' own steps to the tests."""

from libc.stdint cimport int64_t

from cmeta_ext.engine.cost cimport Cost, rank
from cmeta_ext.kernels.dispatch cimport kernels
from cmeta_ext.kernels.table cimport Box


def sort(int64_t[::1] order, double[:, ::1] costs, int64_t[::1] scratch):
    rank(&order[0], len(order), <Cost*>&costs[0, 0], &scratch[0])


def fold(double[:, ::1] points, double[::1] lower, double[::1] upper):
    """The bounds repeat for eight more entries."""
    cdef Box box = Box(points.shape[1], &lower[0], &upper[0], False)
    kernels.fold(&box, &points[0, 0], len(points))
