"""Run `SCRIPT ARGUMENTS` in a fork of this run's warm process, or else in a new interpreter.

It starts once for every job, so it imports next to nothing: `socket`, `json` and `pathlib` would
take longer to load than many jobs take to run.
"""

import _socket
import os
import sys

# Threads would change the order of sums, and so the last bits of a result.
ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
STREAMS = b"".join(number.to_bytes(4, sys.byteorder) for number in (0, 1, 2))


def launch(arguments: list[str]) -> int:
    environment = os.environ | ONE_THREAD
    variables = [f"{name}={value}" for name, value in environment.items()]
    folder = os.getcwd()  # noqa: PTH109
    request = os.fsencode("\0".join([folder, str(len(arguments)), *arguments, *variables]))
    try:
        server = _socket.socket(_socket.AF_UNIX)
        server.connect(os.environ["STORMLINE_WARM_SOCKET"])
        streams = (_socket.SOL_SOCKET, _socket.SCM_RIGHTS, STREAMS)
        server.sendmsg([len(request).to_bytes(4)], [streams])
        server.sendall(request)
        accepted = server.recv(1)
    except (AttributeError, KeyError, OSError):
        accepted = b""
    if not accepted:
        os.execve(sys.executable, [sys.executable, "-u", *arguments], environment)
    status = server.recv(1)
    return status[0] if status else 1


if __name__ == "__main__":
    try:
        sys.exit(launch(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
