"""Kernels that run in epilib's own Python, whatever a user's ``python3`` kernelspec names."""

from __future__ import annotations

import sys
import threading
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager

from epilib.publishing import PREAMBLE

#: What a notebook says about its kernel. The name is the usual one, so it opens anywhere.
KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}
#: A kernel for a build, which has no use for a debugger, nor for a last sweep of its memory.
BATCH_KERNEL = (
    f"{PREAMBLE}; sys.modules['debugpy'] = None; import atexit, runpy; atexit.register(gc.freeze); "
    "runpy.run_module('ipykernel_launcher', run_name='__main__')"
)


def specification(launch: Sequence[str] = ("-m", "ipykernel_launcher")) -> KernelSpec:
    argv = [sys.executable, *launch, "-f", "{connection_file}"]
    return KernelSpec(argv=argv, display_name=KERNEL["display_name"], language="python")


class Kernels:
    """The kernels of one build. Each has its own environment, and all can be stopped at once."""

    def __init__(self, cwd: Path) -> None:
        self._cwd = cwd
        self._running: list[psutil.Process] = []
        self._stopped = threading.Event()

    def manager(self, environment: Mapping[str, str]) -> type[AsyncKernelManager]:
        """A class for nbclient to start a kernel with."""
        kernels = self

        class Manager(AsyncKernelManager):
            @property
            def kernel_spec(self) -> KernelSpec:
                return specification(["-c", BATCH_KERNEL])

            async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
                place = {"cwd": str(kernels._cwd), "env": dict(environment)}
                await super().start_kernel(**options | place)
                kernels._running.append(psutil.Process(getattr(self.provisioner, "pid")))  # noqa: B009
                if kernels._stopped.is_set():
                    kernels.stop()

        return Manager

    def stop(self) -> None:
        """Kernels do not hear the terminal's Ctrl-C. What they have stored is whole, and stays."""
        self._stopped.set()
        for process in list(self._running):
            with suppress(psutil.Error):
                process.kill()
