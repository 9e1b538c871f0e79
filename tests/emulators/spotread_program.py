"""A stand-in for ``spotread`` with a USB meter. A ``SpotreadStandIn`` decides each event."""

import json
import os
import socket
import sys
import time

MENU = (
    "\nPlace instrument on spot to be measured,\n'h' to toggle high res., 'k' to do a calibration\n"
    "Hit ESC or Q to exit, instrument switch or any other key to take a reading: "
)
RETRY = "Hit Esc or Q to give up, any other key to retry:"


def ask(event, **details):
    with socket.create_connection(("127.0.0.1", int(sys.argv[1]))) as connection:
        connection.sendall(json.dumps({"event": event, **details}).encode() + b"\n")
        return json.loads(connection.makefile().readline())


def key_after(prompt):
    print(prompt, end="", flush=True)
    # Like the real one, it outlives its input.
    return os.read(0, 3)[:1].decode() or time.sleep(60) or sys.exit()


def calibrate(instruction):
    print("\nSpot read needs a calibration before continuing\n")
    key = key_after(f"{instruction} and then hit any key to continue,\n or hit Esc or Q to abort: ")
    while key != "q":
        if not (failure := ask("calibrate")):
            print("\nCalibration complete")
            return
        key = key_after(f"\nCalibration failed with {failure}\nHit any key to retry, or Esc or Q to abort:\n")
    sys.exit(print("Spot read got abort or error from calibration"))


def main():
    start = ask("start", arguments=sys.argv[2:], environment=dict(os.environ), pid=os.getpid())
    print(start["say"], file=sys.stderr if start["exit"] == 1 else sys.stdout, flush=True)
    time.sleep(start.get("delay_s", 0))
    if start["exit"] is not None:
        sys.exit(start["exit"])
    while True:
        if instruction := ask("due"):
            calibrate(instruction)
            continue
        if (pressed := ask("button")) is not None:
            print(MENU + pressed, end="")
        if key_after(MENU) == "q":
            if key_after(f"\n\nSpot read stopped at user request!\n{RETRY}") == "q":
                ask("quit")
                return
            continue
        outcome = ask("read")
        time.sleep(outcome.get("delay_s", 0))
        print(outcome["say"])
        if "fatal" in outcome["say"] or ("due to misread" in outcome["say"] and key_after(RETRY) == "q"):
            return


if __name__ == "__main__":
    main()
