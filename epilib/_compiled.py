"""How epilib's inner loops are compiled."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.compiler_lock import global_compiler_lock

from epilib._files import BUILDING, taking_turns

Function = TypeVar("Function", bound=Callable[..., Any])

_njit: Any = numba.njit
#: The files whose functions are compiled into other files' kernels.
_SHARED = ("_compiled.py", "_machine.py", "_random.py", "networks/_csr.py")
_LAST_EDIT = max((Path(__file__).parent / name).stat().st_mtime for name in _SHARED)


def kernel(function: Function) -> Function:
    """Compile on first use, keep the result on disk, and run without the interpreter lock."""
    try:
        compiled = _njit(cache=True, nogil=True, error_model="numpy")(function)
    except RuntimeError:  # nowhere to write a cache
        return cast(Function, _njit(nogil=True, error_model="numpy")(function))
    # numba notices an edit to the kernel's own file, but not to the helpers that it calls.
    for index in Path(compiled.stats.cache_path).glob(f"*.{function.__name__}-*.nbi"):
        with suppress(OSError):
            if index.stat().st_mtime < _LAST_EDIT:
                index.unlink()
    if BUILDING:
        compiled.compile = partial(_in_turn, compiled, compiled.compile)
    return cast(Function, compiled)


def _in_turn(compiled: Any, compile: Callable[[Any], Any], signature: Any) -> Any:
    """A book's chapters start together, so let one compile a kernel and the others load it."""
    lock = Path(compiled.stats.cache_path) / f"{compiled.__name__}.lock"
    with global_compiler_lock, taking_turns(lock):  # in this order, or threads could deadlock
        return compile(signature)


def inlined(function: Function) -> Function:
    """A kernel's helper. It may not allocate, which spares it counting references to arrays."""
    return cast(Function, _njit(forceinline=True, _nrt=False, error_model="numpy")(function))
