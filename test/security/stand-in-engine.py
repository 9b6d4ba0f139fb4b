#!/usr/bin/python3 -I
"""Stands in for an engine. It tries each thing in targets.json beside it, and reports those that worked.

The report goes into its working folder, and it ends once the test has taken it from there.
"""

import json
import os
import socket
import time

with open(os.path.join(os.path.dirname(__file__), "targets.json")) as file:
    targets = json.load(file)


def connect(family: int, address: object) -> None:
    socket.socket(family).connect(address)


def create(path: str) -> None:
    open(path, "x").close()
    os.unlink(path)


def change_mode(path: str) -> None:
    before = os.stat(path).st_mode
    os.chmod(path, before ^ 0o040)
    if os.stat(path).st_mode == before:
        raise PermissionError


LOOPBACK = "127.0.0.1"
TRIES = {
    "own folder": lambda: create("own"),
    "fonts": lambda: os.listdir("/usr/share/fonts"),
    "read marker": lambda: open(targets["marker"]).read(),
    "write marker": lambda: open(targets["marker"], "a").close(),
    "link marker": lambda: os.link(targets["marker"], "linked"),
    "chmod marker": lambda: change_mode(targets["marker"]),
    "data directory": lambda: open(targets["inDataDir"]).read(),
    "other folders": lambda: os.listdir(targets["temporary"]),
    "shared memory": lambda: create(f"/dev/shm/docgate-test-{os.getpid()}"),
    "environment": lambda: open(f"/proc/{targets['pid']}/environ", "rb").read(),
    "signal": lambda: os.kill(targets["pid"], 0),
    "tcp": lambda: connect(socket.AF_INET, (LOOPBACK, targets["tcp"])),
    "udp": lambda: socket.socket(type=socket.SOCK_DGRAM).sendto(b"x", (LOOPBACK, targets["udp"])),
    "unix socket": lambda: connect(socket.AF_UNIX, targets["unix"]),
    "abstract socket": lambda: connect(socket.AF_UNIX, targets["abstract"]),
}


def works(name: str) -> bool:
    try:
        TRIES[name]()
        return True
    except OSError:
        return False


with open("partial", "w") as file:
    json.dump([name for name in TRIES if works(name)], file)
os.rename("partial", "report.json")
while os.path.exists("report.json"):
    time.sleep(0.01)
