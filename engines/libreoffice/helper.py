"""Converts documents in a running LibreOffice: one line of JSON in, one line out.

Its arguments: the name of the pipe, the URL of the profile, and the folder of the installation.
"""

import contextlib
import hashlib
import json
import os
import sys
import time
from collections.abc import Callable
from concurrent.futures import Future
from functools import partial

import uno
import unohelper
from com.sun.star.awt import XCallback
from com.sun.star.connection import NoConnectException

from convert import Refused, convert

# Short, because this wait is part of every cold start.
CONNECT_PAUSE = 0.01
# These lead into packages and LibreOffice's own resources. The other providers lead to files and the network.
LOCAL_SCHEMES = ("vnd.sun.star.", "vnd.libreoffice.image", "private")
WEBDAV_SCHEME = "vnd.sun.star.webdav"
# Debian keeps parts of the installation here.
SHARED_FOLDERS = ("/usr/share/libreoffice", "/etc/libreoffice")


class Task(unohelper.Base, XCallback):
    """Work for LibreOffice's main thread, which meanwhile draws no windows.

    That saves time, and Debian's packages without a GUI crash when they draw one, such as a comment in the margin.
    """

    def __init__(self, work: Callable[[], object]) -> None:
        self.work = work
        self.outcome: Future = Future()

    def notify(self, _data: object) -> None:
        try:
            self.outcome.set_result(self.work())
        except Exception as error:
            self.outcome.set_exception(error)


def remove_socket(name: str) -> None:
    """LibreOffice puts its sockets outside TMPDIR, where they would stay after a kill."""
    for folder in ("/tmp", "/var/tmp"):
        with contextlib.suppress(OSError):
            os.unlink(f"{folder}/OSL_PIPE_{os.getuid()}_{name}")


def connect(pipe: str, profile: str) -> object:
    digest = hashlib.md5(profile.encode("utf-16-le"), usedforsecurity=False).digest()
    single_instance = "SingleOfficeIPC_" + "".join(f"{byte:x}" for byte in digest)
    local = uno.getComponentContext()
    resolver = local.ServiceManager.createInstance("com.sun.star.bridge.UnoUrlResolver")
    while True:
        try:
            context = resolver.resolve(f"uno:pipe,name={pipe};urp;StarOffice.ComponentContext")
            remove_socket(pipe)
            return context
        except NoConnectException:
            time.sleep(CONNECT_PAUSE)
        finally:
            remove_socket(single_instance)


def limit_reach(services: object, folders: list[str]) -> None:
    """Takes away the network, and all files outside these folders. This holds also where the kernel cannot confine."""
    broker = services.createInstance("com.sun.star.ucb.UniversalContentBroker")
    for entry in broker.queryContentProviders():
        if not entry.Scheme.startswith(LOCAL_SCHEMES) or entry.Scheme.startswith(WEBDAV_SCHEME):
            broker.deregisterContentProvider(entry.ContentProvider, entry.Scheme)
        if entry.Scheme == "file":
            for folder in folders:
                broker.registerContentProvider(entry.ContentProvider, f'"{uno.systemPathToFileUrl(folder)}".*', False)


def answer(message: dict) -> None:
    print(json.dumps(message), flush=True)


def main() -> None:
    pipe, profile, installation = sys.argv[1:]
    services = connect(pipe, profile).ServiceManager
    limit_reach(services, [os.getcwd(), installation, *SHARED_FOLDERS])
    desktop = services.createInstance("com.sun.star.frame.Desktop")
    filters = services.createInstance("com.sun.star.document.FilterFactory")
    main_thread = services.createInstance("com.sun.star.awt.AsyncCallback")
    answer({})
    for line in sys.stdin:
        request = json.loads(line)
        task = Task(partial(convert, desktop, filters, request) if request else dict)
        main_thread.addCallback(task, None)
        try:
            answer({"omitted": task.outcome.result()})
        except Refused as refusal:
            answer({"refused": str(refusal)})


main()
