# The sparse map z = A d + offset of a component, on a tile of points.

from libc.stdint cimport int64_t

from cmeta_ext.kernels.table cimport PANEL_ROWS, Component, Panel, Single
from cmeta_ext.simd.vector cimport LANES, fma, vec


cdef inline vec* entry_at(const vec* tile, int64_t offset) noexcept nogil:
    return <vec*>(<char*>tile + offset * LANES)


cdef inline void apply_block(
    Panel panel, int n_rows, int n_columns, const vec* d, vec* z
) noexcept nogil:
    cdef vec sums[PANEL_ROWS]
    cdef const double* weights = panel.weights
    cdef vec entry = entry_at(d, panel.columns[0])[0]
    cdef int i, k
    for i in range(n_rows):
        sums[i] = weights[i] * entry
    for k in range(1, n_columns):
        weights += n_rows
        entry = entry_at(d, panel.columns[k])[0]
        for i in range(n_rows):
            sums[i] = fma(weights[i], entry, sums[i])
    for i in range(n_rows):
        entry_at(z, panel.rows[i])[0] = sums[i]


cdef inline void apply_rows(const Panel* panel, int n_rows, const vec* d, vec* z) noexcept nogil:
    if panel.n_columns == n_rows:  # as most blocks of the CEC matrices are; it unrolls whole
        apply_block(panel[0], n_rows, n_rows, d, z)
    else:
        apply_block(panel[0], n_rows, panel.n_columns, d, z)


cdef inline void apply_panel(const Panel* panel, const vec* d, vec* z) noexcept nogil:
    # A constant row count lets the compiler keep the sums in registers.
    cdef int n_rows = panel.n_rows
    if n_rows == 1:
        apply_rows(panel, 1, d, z)
    elif n_rows == 2:
        apply_rows(panel, 2, d, z)
    elif n_rows == 3:
        apply_rows(panel, 3, d, z)
    elif n_rows == 4:
        apply_rows(panel, 4, d, z)
    elif n_rows == 5:
        apply_rows(panel, 5, d, z)
    elif n_rows == 6:
        apply_rows(panel, 6, d, z)
    elif n_rows == 7:
        apply_rows(panel, 7, d, z)
    elif n_rows == 8:
        apply_rows(panel, 8, d, z)
    elif n_rows == 9:
        apply_rows(panel, 9, d, z)
    else:
        apply_rows(panel, PANEL_ROWS, d, z)


cdef inline void map_tile(
    const Component* component, const double* tile, double* out
) noexcept nogil:
    cdef const vec* d = <const vec*>tile
    cdef vec* z = <vec*>out
    cdef const Single* singles = component.singles
    cdef int i
    for i in range(component.n_panels):
        apply_panel(component.panels + i, d, z)
    for i in range(component.n_singles):
        z[singles[i].row] = fma(singles[i].weight, d[singles[i].column], singles[i].offset)
