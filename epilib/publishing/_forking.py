"""Starting kernels as copies of one process that has already imported the libraries.

Importing them takes seconds, and most chapters need little more. Each kernel is still a fresh
process, which has run no cell. Only Linux makes it safe to fork after these imports.

Jupyter starts a stand-in, which asks the server for a copy. Each ends when the other does.
"""

from __future__ import annotations

import gc
import json
import os
import runpy
import select
import signal
import socket
import sys
import threading
from importlib import import_module

PRELOADED = (
    "fontTools.subset",
    "ipykernel.kernelapp",
    "joblib",
    "matplotlib.backends.backend_pdf",
    "matplotlib.pyplot",
    "networkx",
    "scipy.integrate",
    "scipy.interpolate",
)
#: Its arguments are the server's address, and then the kernel's own.
STAND_IN = """
import json, os, signal, socket, sys
signal.signal(signal.SIGINT, signal.SIG_IGN)  # Jupyter sends one before it asks a kernel to end
link = socket.socket(socket.AF_UNIX)
link.connect(sys.argv[1])
link.sendall(json.dumps([os.getcwd(), dict(os.environ), sys.argv[2:]]).encode() + b"\\n")
link.recv(1)
"""


def serve(descriptor: int) -> None:
    """Fork a kernel for each caller on this listening socket, until standard input closes."""
    from numba.core.registry import cpu_target

    for name in PRELOADED:
        import_module(name)
    cpu_target.target_context.refresh()  # what numba does before it loads its first kernel
    gc.freeze()
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # nobody waits for a finished kernel
    listener = socket.socket(fileno=descriptor)
    while listener in select.select([listener, sys.stdin], [], [])[0]:
        link, _ = listener.accept()
        if os.fork() == 0:
            listener.close()
            signal.signal(signal.SIGCHLD, signal.SIG_DFL)
            return _be_a_kernel(link)
        link.close()


def _be_a_kernel(link: socket.socket) -> None:
    cwd, environment, arguments = json.loads(link.makefile("rb").readline())
    os.chdir(cwd)
    os.environ.update(environment)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    sys.argv[1:] = arguments

    def end_with_the_stand_in() -> None:
        link.recv(1)
        os._exit(1)

    threading.Thread(target=end_with_the_stand_in, daemon=True).start()
    runpy.run_module("ipykernel_launcher", run_name="__main__")
