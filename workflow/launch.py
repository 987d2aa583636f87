"""Run `SCRIPT ARGUMENTS` in a fork of this run's warm process, or else in a new interpreter."""

import json
import os
import socket
import sys


def launch(arguments: list[str]) -> int:
    try:
        server = socket.socket(socket.AF_UNIX)
        server.connect(os.environ["STORMLINE_WARM_SOCKET"])
    except (KeyError, OSError):
        os.execv(sys.executable, [sys.executable, *arguments])
    folder = os.getcwd()  # noqa: PTH109  # importing pathlib would double this script's time
    request = {"arguments": arguments, "folder": folder, "environment": dict(os.environ)}
    socket.send_fds(server, [b"."], [0, 1, 2])
    server.sendall(json.dumps(request).encode() + b"\n")
    status = server.recv(1)
    return status[0] if status else 1


if __name__ == "__main__":
    sys.exit(launch(sys.argv[1:]))
