"""Run `SCRIPT ARGUMENTS` in a fork of this run's warm process, or else in a new interpreter."""

import json
import os
import signal
import socket
import sys

# Threads would change the order of sums, and so the last bits of a result.
ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


def launch(arguments: list[str]) -> int:
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    environment = os.environ | ONE_THREAD
    folder = os.getcwd()  # noqa: PTH109  # importing pathlib would double this script's time
    request = {"arguments": arguments, "folder": folder, "environment": environment}
    try:
        server = socket.socket(socket.AF_UNIX)
        server.connect(os.environ["STORMLINE_WARM_SOCKET"])
        socket.send_fds(server, [b"."], [0, 1, 2])
        server.sendall(json.dumps(request).encode() + b"\n")
        accepted = server.recv(1)
    except (AttributeError, KeyError, OSError):
        accepted = b""
    if not accepted:
        os.execve(sys.executable, [sys.executable, "-u", *arguments], environment)
    status = server.recv(1)
    return status[0] if status else 1


if __name__ == "__main__":
    sys.exit(launch(sys.argv[1:]))
