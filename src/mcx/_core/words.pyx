"""The generator's words, one at a time, behind NumPy's C interface for bit generators.

Only the `bitgen_t` structure is shared with NumPy, so one binary serves NumPy 1 and 2.
"""

from cpython.pycapsule cimport PyCapsule_GetPointer
from libc.stdint cimport uint32_t, uint64_t

from mcx._core.dispatch cimport kernels
from mcx._core.kernels cimport MCX_LANES


cdef extern from "numpy/random/bitgen.h":
    ctypedef struct bitgen_t:
        void *state
        uint64_t (*next_uint64)(void *) noexcept nogil
        uint32_t (*next_uint32)(void *) noexcept nogil
        double (*next_double)(void *) noexcept nogil
        uint64_t (*next_raw)(void *) noexcept nogil


cdef enum:
    BLOCK_WORDS = 2048


cdef struct Cursor:
    uint64_t key, position
    bint has_half
    uint32_t half
    uint64_t[BLOCK_WORDS] block


cdef void load_block(Cursor *cursor) noexcept nogil:
    kernels().fill_words(cursor.key, cursor.position // BLOCK_WORDS, BLOCK_WORDS // MCX_LANES, cursor.block)


cdef uint64_t next_word(void *state) noexcept nogil:
    cdef Cursor *cursor = <Cursor *>state
    cdef uint64_t word = cursor.block[cursor.position % BLOCK_WORDS]
    cursor.position += 1
    if cursor.position % BLOCK_WORDS == 0:
        load_block(cursor)
    return word


cdef uint32_t next_half(void *state) noexcept nogil:
    cdef Cursor *cursor = <Cursor *>state
    cursor.has_half = not cursor.has_half
    if not cursor.has_half:
        return cursor.half
    cdef uint64_t word = next_word(state)
    cursor.half = word >> 32
    return <uint32_t>word


cdef double next_uniform(void *state) noexcept nogil:
    # As word_to_uniform in csrc/random/generator.h: the middle of one of 2^52 cells.
    return (<double>(next_word(state) >> 12) + 0.5) * (1.0 / 4503599627370496.0)


cdef class Words:
    """A place in the stream of one key."""

    cdef Cursor cursor

    def serve(self, capsule):
        """Supplies the words of the bit generator with this capsule, which must keep this object alive."""
        cdef bitgen_t *interface = <bitgen_t *>PyCapsule_GetPointer(capsule, "BitGenerator")
        interface.state = &self.cursor
        interface.next_uint64 = interface.next_raw = next_word
        interface.next_uint32 = next_half
        interface.next_double = next_uniform

    def tell(self):
        """The key, how many words were used, and any unused half of the last."""
        return self.cursor.key, self.cursor.position, self.cursor.half if self.cursor.has_half else None

    def seek(self, uint64_t key, uint64_t position, half):
        self.cursor.half = half or 0
        self.cursor.key, self.cursor.position, self.cursor.has_half = key, position, half is not None
        load_block(&self.cursor)
