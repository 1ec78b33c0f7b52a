"""The kernels for any CPU: two lanes of NEON or SSE2, else one."""

include "build.pxi"
