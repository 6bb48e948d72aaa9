"""Kernels that run in epilib's own Python, whatever a user's ``python3`` kernelspec names."""

from __future__ import annotations

import os
import socket
import subprocess
import sys
import tempfile
import threading
from collections.abc import Mapping, Sequence
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

import psutil
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager

from epilib.publishing import PREAMBLE, _forking

#: What a notebook says about its kernel. The name is the usual one, so it opens anywhere.
KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}
#: A kernel for a build has no use for a debugger, nor for a last sweep of its memory.
BATCH = f"{PREAMBLE}; sys.modules['debugpy'] = None; import atexit; atexit.register(gc.freeze)"
BATCH_ENVIRONMENT = {
    "EPILIB_BUILDING": "1",
    "MPLBACKEND": "module://matplotlib_inline.backend_inline",
    "OPENBLAS_NUM_THREADS": "1",  # the cores are busy with other chapters
    # Let glibc keep each epidemic's arrays for the next, instead of returning them to the system.
    "MALLOC_MMAP_THRESHOLD_": str(2**25),
    "MALLOC_TRIM_THRESHOLD_": str(2**27),
}


def specification(launch: Sequence[str] = ("-m", "ipykernel_launcher")) -> KernelSpec:
    argv = [sys.executable, *launch, "-f", "{connection_file}"]
    return KernelSpec(argv=argv, display_name=KERNEL["display_name"], language="python")


class Kernels:
    """The kernels of one build. Each has its own environment, and all can be stopped at once."""

    def __init__(self, cwd: Path) -> None:
        self._cwd, self._running = cwd, list[psutil.Process]()
        self._stopped, self._cleanup = threading.Event(), ExitStack()
        self._environment = os.environ | BATCH_ENVIRONMENT
        run = "import runpy; runpy.run_module('ipykernel_launcher', run_name='__main__')"
        self._launch = ["-c", f"{BATCH}; {run}"]
        if sys.platform == "linux":
            with suppress(OSError):  # as when the temporary folder's path is too long for a socket
                self._launch = ["-S", "-c", _forking.STAND_IN, self._start_server()]

    def _start_server(self) -> str:
        private = self._cleanup.enter_context(tempfile.TemporaryDirectory(prefix="epilib-"))
        with socket.socket(socket.AF_UNIX) as listener:
            listener.bind(address := f"{private}/kernels")
            listener.listen()
            serve = f"from {_forking.__name__} import serve; serve({listener.fileno()})"
            server = subprocess.Popen(
                [sys.executable, "-c", f"{BATCH}; {serve}"],
                cwd=self._cwd,
                env=self._environment,
                stdin=subprocess.PIPE,
                pass_fds=[listener.fileno()],
                start_new_session=True,
            )
        self._cleanup.enter_context(server)
        self._cleanup.callback(server.kill)
        return address

    def manager(self, environment: Mapping[str, str]) -> type[AsyncKernelManager]:
        """A class for nbclient to start a kernel with."""
        kernels = self

        class Manager(AsyncKernelManager):
            @property
            def kernel_spec(self) -> KernelSpec:
                return specification(kernels._launch)

            async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
                place = {"cwd": str(kernels._cwd), "env": {**kernels._environment, **environment}}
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

    def close(self) -> None:
        self._cleanup.close()
