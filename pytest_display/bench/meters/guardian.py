"""Runs a command, passes standard input on to it, and ends it when that input closes.

``spotread`` outlives its own input, and would hold the meter for ever after its caller was killed. The system
closes a dead caller's pipe on every platform. This file is run as a script, with the standard library alone.
"""

import os
import signal
import subprocess
import sys
import threading
from contextlib import suppress


def _relay(child: "subprocess.Popen[bytes]") -> None:
    assert child.stdin
    with suppress(OSError):
        while keys := os.read(0, 1024):
            child.stdin.write(keys)
    if sys.platform != "win32":
        # The whole group, because the command may be a script around the real program.
        with suppress(OSError):
            os.killpg(os.getpid(), signal.SIGTERM)
    else:
        child.terminate()
    with suppress(subprocess.TimeoutExpired):
        child.wait(1)
    child.kill()


def main(command: list[str]) -> int:
    try:
        child = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=1, stderr=1, bufsize=0)
    except OSError as error:
        print(f"{command[0]} cannot be started: {error.strerror}", flush=True)
        return 127
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    threading.Thread(target=_relay, args=(child,), daemon=True).start()
    return child.wait()


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
