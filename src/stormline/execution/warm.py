"""A process that imports the scientific stack once, and forks for each local job.

Importing takes a job longer than most jobs' own work. Each job is still a process of its own,
running the same script on the same arguments, so results are the same with or without this.
"""

import atexit
import gc
import json
import os
import runpy
import select
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import traceback
from importlib import import_module
from pathlib import Path

ADDRESS = "STORMLINE_WARM_SOCKET"
PRELOADED = (
    "xarray",
    "netCDF4",
    "scipy.special",
    "scipy.optimize",
    "scipy.spatial",
    "scipy.interpolate",
    "matplotlib.figure",
    "matplotlib.style",
    "matplotlib.backends.backend_agg",
)
ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


def start() -> None:
    """Serve the jobs of this run, where forking is safe. The server ends when this process does."""
    if sys.platform != "linux" or os.environ.get("STORMLINE_COLD_JOBS"):
        return
    folder = tempfile.mkdtemp(prefix="stormline-")  # which only this user may enter
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    address = str(Path(folder, "jobs"))
    with socket.socket(socket.AF_UNIX) as listener:
        try:
            listener.bind(address)
        except OSError:
            return
        listener.listen(1024)
        server = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__, str(listener.fileno())],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            pass_fds=[listener.fileno()],
            env=os.environ | ONE_THREAD,
            start_new_session=True,
        )
    atexit.register(server.kill)
    os.environ[ADDRESS] = address


def _run_script(arguments: list[str]) -> int:
    sys.argv = arguments
    try:
        runpy.run_path(arguments[0], run_name="__main__")
    except SystemExit as stop:
        if isinstance(stop.code, str):
            print(stop.code, file=sys.stderr)
        return stop.code if isinstance(stop.code, int) else int(stop.code is not None)
    except Exception:
        traceback.print_exc()
        return 1
    return 0


def _supervise(client: socket.socket) -> None:
    """Run one job, report its exit status, and kill it if the launcher or the run goes first."""
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    _, streams, _, _ = socket.recv_fds(client, 1, 3)
    request = json.loads(client.makefile().readline())
    ended, alive = os.pipe()
    job = os.fork()
    if job == 0:
        os.setpgid(0, 0)
        client.close()
        for number, stream in enumerate(streams):
            os.dup2(stream, number)
        os.chdir(request["folder"])
        os.environ.update(request["environment"])
        status = _run_script(request["arguments"])
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(status)
    os.setpgid(job, job)
    os.close(alive)
    if ended not in select.select([ended, client.fileno(), 0], [], [])[0]:
        os.killpg(job, signal.SIGKILL)
    status = os.waitstatus_to_exitcode(os.waitpid(job, 0)[1])
    client.sendall(bytes([128 - status if status < 0 else status]))


def _serve(listener: socket.socket) -> None:
    gc.disable()
    for module in PRELOADED:
        import_module(module)
    gc.freeze()
    gc.enable()
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    while 0 not in select.select([listener.fileno(), 0], [], [])[0]:
        with listener.accept()[0] as client:
            if os.fork() == 0:
                try:
                    listener.close()
                    _supervise(client)
                finally:
                    os._exit(0)


if __name__ == "__main__":
    _serve(socket.socket(fileno=int(sys.argv[1])))
