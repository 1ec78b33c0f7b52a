# What NumPy's SeedSequence(seed).generate_state gives for a seed of up to 64 bits. Calling
# NumPy would be a sixth of a run's set-up. The hash is O'Neill's ("Developing a seed_seq
# Alternative", 2015).

from libc.stdint cimport uint32_t, uint64_t

cdef enum:
    POOL = 4


cdef inline uint32_t hashed(uint32_t word, uint32_t* key, uint32_t step) noexcept nogil:
    word ^= key[0]
    key[0] *= step
    word *= key[0]
    return word ^ word >> 16


cdef inline void expand_seed(uint64_t seed, uint64_t* words, int count) noexcept nogil:
    cdef uint32_t[POOL] pool = [<uint32_t>seed, <uint32_t>(seed >> 32), 0, 0]
    cdef uint32_t key = 0x43B0D7E5U, mixed
    cdef uint64_t low, high
    cdef int i, j
    for i in range(POOL):
        pool[i] = hashed(pool[i], &key, 0x931E8875U)
    for i in range(POOL):
        for j in range(POOL):
            if i != j:
                mixed = 0xCA01F9DDU * pool[j] - 0x4973F715U * hashed(pool[i], &key, 0x931E8875U)
                pool[j] = mixed ^ mixed >> 16

    key = 0x8B51F9DDU
    for i in range(count):
        low = hashed(pool[2 * i % POOL], &key, 0x58F38DEDU)
        high = hashed(pool[(2 * i + 1) % POOL], &key, 0x58F38DEDU)
        words[i] = high << 32 | low
