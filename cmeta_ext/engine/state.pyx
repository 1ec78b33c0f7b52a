"""Memory that a part of a run declares once, and that can then be saved and restored."""

cimport numpy as cnp
from libc.string cimport memcpy

from cmeta_ext.engine.block cimport Block
from cmeta_ext.kernels.buffers cimport data, is_plain_doubles

import numpy as np

from cmeta_ext.checks import LARGEST_COUNT, shown
from cmeta_ext.memory import ALWAYS_FITS, require_memory

cnp.import_array()


cdef class Ledger:
    """Adds up one run's arrays. They take no real memory until written, so it refuses in time."""

    def __init__(self, what):
        self.what = what
        self.size = 0
        self.cost_arrays = []

    cdef int add(self, object size) except -1:
        self.size += size
        if self.size > ALWAYS_FITS:
            require_memory(self.size, self.what, "use a smaller population or fewer variables")
        return 0


cdef class Stateful:
    """The state is the named arrays, the parts, and the `cdef public` scalars in `remembers`."""

    remembers = ()
    stored_as = {}  # the key in saved files of each scalar that has since been renamed

    def __init__(self, Ledger ledger not None):
        self.saved_arrays = {}
        self.blocks = []
        self.parts = {}
        self.ledger = ledger

    cdef void* allocate(self, str name, object rows, object columns, int dtype) except NULL:
        size = 8 * (rows if columns is None else rows * columns)  # in Python, which cannot overflow
        self.ledger.add(size)
        cdef Block block = Block.zeroed(size)
        self.blocks.append(block)
        if name is not None:
            self.saved_arrays[name] = block.as_array(rows, columns, dtype)
        return block.start

    cdef double* doubles(self, str name, object rows, object columns=None) except NULL:
        return <double*>self.allocate(name, rows, columns, cnp.NPY_DOUBLE)

    cdef int64_t* indices(self, str name, object count) except NULL:
        return <int64_t*>self.allocate(name, count, None, cnp.NPY_INT64)

    cdef Cost* cost_array(self, str name, object count) except NULL:
        cdef double* costs = self.doubles(name, count, sizeof(Cost) // sizeof(double))
        if name is not None:
            self.ledger.cost_arrays.append(self.saved_arrays[name])
        return <Cost*>costs

    cdef const double* constants(self, object values) except NULL:
        if not is_plain_doubles(values):
            values = np.array(values, dtype=np.float64, order="C")
        cdef double* copy = self.doubles(None, cnp.PyArray_SIZE(values))
        memcpy(copy, data(values), cnp.PyArray_SIZE(values) * sizeof(double))
        return copy

    def snapshot(self):
        """The state, as a dictionary of copied arrays and plain numbers."""
        arrays = {name: without_zero_tail(array) for name, array in self.saved_arrays.items()}
        parts = {name: part.snapshot() for name, part in self.parts.items()}
        scalars = {self.stored_as.get(name, name): getattr(self, name) for name in self.remembers}
        return arrays | parts | scalars

    def restore(self, state):
        """Take over a snapshot of an object that was made with the same arguments."""
        for name, array in self.saved_arrays.items():
            saved = state[name]
            if (
                saved.shape[1:] != array.shape[1:]
                or len(saved) > len(array)
                or saved.dtype.kind != array.dtype.kind
            ):
                raise ValueError(f"the saved {name} does not fit shape {array.shape}")
            array[:len(saved)] = saved
            if array[len(saved):].any():
                array[len(saved):] = 0
        for name, part in self.parts.items():
            part.restore(state[name])
        for name in self.remembers:
            value, kind = state[self.stored_as.get(name, name)], type(getattr(self, name))
            if type(value) is not kind or (kind is int and not 0 <= value <= LARGEST_COUNT):
                raise ValueError(f"the saved {name} cannot be {shown(value)}")
            setattr(self, name, value)

    def is_valid_state(self, bint is_running, Py_ssize_t pending):
        """Whether going on from a restored state would stay within the arrays, and end.

        A subclass adds what its loops assume. Its integers are known not to be negative.
        `is_running` says that `start` has been called, and `pending` how many costs the
        next `absorb` gets before any `propose`.
        """
        return all([part.is_sound(is_running, pending) for part in self.parts.values()])

    def is_sound(self, bint is_running, Py_ssize_t pending):
        """The hook's former name. Parts are asked through it, so that an old override is called."""
        return self.is_valid_state(is_running, pending)

    cdef bint all_below(self, str name, object limit, object count=None) except -1:
        entries = self.saved_arrays[name][:count]
        return ((entries >= 0) & (entries < limit)).all()


cdef without_zero_tail(array):
    """A copy without the last rows that were never written."""
    bits = array.view(np.int64)
    written = np.flatnonzero(bits.any(axis=1) if array.ndim == 2 else bits)
    return array[:written[len(written) - 1] + 1 if len(written) else 0].copy()
