"""Makes glibc reuse what one thread has freed for the next, and give large blocks back."""

import ctypes
import platform

# From glibc's malloc.h.
_M_MMAP_THRESHOLD, _M_ARENA_MAX = -3, -8


def keep_memory_tight() -> None:
    """Call this before any thread starts. Python's threads take turns, so one arena serves all."""
    if platform.libc_ver()[0] == "glibc":
        libc = ctypes.CDLL(None)
        libc.mallopt(_M_ARENA_MAX, 1)
        libc.mallopt(_M_MMAP_THRESHOLD, 512 * 1024)
