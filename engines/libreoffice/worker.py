"""A UNO component, which LibreOffice runs in its own process.

From outside, each object of a document costs several round trips, and the search for omissions visits many.
A confined program cannot connect to a socket, so requests come through inherited pipes: one line of JSON in, one out.
"--accept=docgate" makes LibreOffice call this component, on a thread of its own, once it is ready for work.
"""

import json
import os
import sys
import traceback
from collections.abc import Callable
from concurrent.futures import Future
from functools import partial

import unohelper
from com.sun.star.awt import XCallback
from com.sun.star.connection import XAcceptor

# LibreOffice's loader runs this file alone, without its folder.
sys.path.insert(0, os.path.dirname(__file__))

from convert import Refused, convert
from reach import limit_reach, remove_socket
from texts import choose_marks

REQUESTS, ANSWERS = 3, 4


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


class Worker:
    """Takes one request as JSON, and answers in JSON."""

    def __init__(self, context: object) -> None:
        services = context.ServiceManager
        self.desktop = services.createInstance("com.sun.star.frame.Desktop")
        self.filters = services.createInstance("com.sun.star.document.FilterFactory")
        self.main_thread = services.createInstance("com.sun.star.awt.AsyncCallback")
        choose_marks(services)

    def execute(self, line: bytes) -> str:
        request = json.loads(line)
        task = Task(partial(convert, self.desktop, self.filters, request) if request else dict)
        self.main_thread.addCallback(task, None)
        try:
            return json.dumps(task.outcome.result())
        except Refused as refusal:
            return json.dumps({"refused": str(refusal)})


class Acceptor(unohelper.Base, XAcceptor):
    """Accepts no connection, but serves the pipes until they close. A failure ends LibreOffice, which is replaced."""

    def __init__(self, context: object) -> None:
        self.context = context

    def accept(self, _description: str) -> None:
        try:
            self.serve()
        except Exception:
            traceback.print_exc()
        os._exit(1)

    def stopAccepting(self) -> None:
        pass

    def serve(self) -> None:
        with open(REQUESTS, "rb") as requests, open(ANSWERS, "w", encoding="ascii") as answers:
            places = json.loads(requests.readline())
            remove_socket(places["profile"])
            limit_reach(self.context.ServiceManager, places["folders"])
            worker = Worker(self.context)
            print("{}", file=answers, flush=True)
            for line in requests:
                print(worker.execute(line), file=answers, flush=True)


# LibreOffice's loader looks for this name.
g_ImplementationHelper = unohelper.ImplementationHelper()
g_ImplementationHelper.addImplementation(Acceptor, "docgate.Acceptor", ("com.sun.star.connection.Acceptor.docgate",))
