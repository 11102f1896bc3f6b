"""Starts `senalero` as a process of its own, forked from one that has already imported it.

Importing takes two of a start's three seconds, and the tests make hundreds of starts. Whatever could change an
import, as another PYTHONPATH does, gets a new interpreter instead.
"""

import gc
import json
import os
import select
import signal
import socket
import subprocess
import sys
import threading
from contextlib import suppress
from functools import cache

_ONE_AT_A_TIME = threading.Lock()


def start(arguments, env, cwd, stdin, stdout, stderr, *, cold=False):
    """Takes open files, and returns what can be signalled and waited for like a `Popen`."""
    arguments = [str(each) for each in arguments]
    if cold or _of_imports(env) != _AT_FIRST:
        command = [sys.executable, "-m", "senalero", *arguments]
        return subprocess.Popen(command, stdin=stdin, stdout=stdout, stderr=stderr, env=env, cwd=cwd)
    news, telling = os.pipe()
    with _ONE_AT_A_TIME:
        job, line = json.dumps([arguments, env, str(cwd)]).encode(), _line_to_the_parent()[0]
        socket.send_fds(line, [len(job).to_bytes(4)], [stdin.fileno(), stdout.fileno(), stderr.fileno(), telling])
        line.sendall(job)
    os.close(telling)
    return _Forked(news)


def _of_imports(env):
    return {name: value for name, value in env.items() if not name.startswith(("SENALERO_", "PYTEST_"))}


_AT_FIRST = _of_imports(os.environ)


@cache
def _line_to_the_parent():
    ours, theirs = socket.socketpair()
    with theirs:
        command = [sys.executable, "-P", __file__, str(theirs.fileno())]
        nowhere = subprocess.DEVNULL
        return ours, subprocess.Popen(command, stdin=nowhere, stdout=nowhere, pass_fds=[theirs.fileno()], env=_AT_FIRST)


class _Forked:
    def __init__(self, news):
        self._news, self.returncode = news, None
        self.pid = self._hear()

    def _hear(self):
        told = os.read(self._news, 4)
        assert told, "the process that forks has gone"
        return int.from_bytes(told, signed=True)

    def poll(self):
        with suppress(subprocess.TimeoutExpired):
            return self.wait(0)

    def wait(self, timeout=None):
        if self.returncode is None:
            if not select.select([self._news], [], [], timeout)[0]:
                raise subprocess.TimeoutExpired("senalero", timeout)
            self.returncode = self._hear()
            os.close(self._news)
        return self.returncode

    def send_signal(self, number):
        with suppress(ProcessLookupError):
            if self.poll() is None:
                os.kill(self.pid, number)


def _fork_for_each_job(line):
    """Returns only in a process that is to run one."""
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    while True:
        length, files, _, _ = socket.recv_fds(line, 4, 4)
        if not length:
            sys.exit()
        job = json.loads(line.recv(int.from_bytes(length), socket.MSG_WAITALL))
        if os.fork() == 0:
            line.close()
            _fork_and_watch(*files)
            return job
        for each in files:
            os.close(each)


def _fork_and_watch(stdin, stdout, stderr, telling):
    """Only a parent can learn how a process ended, so each has one of its own."""
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    child = os.fork()
    for number, file in enumerate((stdin, stdout, stderr)):
        if not child:
            os.dup2(file, number)
        os.close(file)
    if child:
        os.write(telling, child.to_bytes(4))
        os.write(telling, os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]).to_bytes(4, signed=True))
        os._exit(0)
    os.close(telling)


if __name__ == "__main__":
    gc.disable()
    import senalero.cli
    import senalero.web.serving

    senalero.cli.commands()
    gc.freeze()
    sys.argv[1:], environment, folder = _fork_for_each_job(socket.socket(fileno=int(sys.argv[1])))
    gc.enable()
    sys.stdin, sys.stdout = os.fdopen(0, closefd=False), os.fdopen(1, "w", closefd=False)
    sys.stderr = os.fdopen(2, "w", buffering=1, errors="backslashreplace", closefd=False)
    os.environ.update(environment)
    os.chdir(folder)
    senalero.cli.main()
