"""A UNO component, which LibreOffice runs in its own process.

From outside, each object of a document costs several round trips, and the search for omissions visits many.
"""

import json
import os
import sys
from collections.abc import Callable
from concurrent.futures import Future
from functools import partial

import unohelper
from com.sun.star.awt import XCallback
from com.sun.star.task import XJob

# LibreOffice's loader runs this file alone, without its folder.
sys.path.insert(0, os.path.dirname(__file__))

from convert import Refused, convert
from texts import choose_marks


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


class Worker(unohelper.Base, XJob):
    """Takes one request as JSON, and answers in JSON."""

    def __init__(self, context: object) -> None:
        services = context.ServiceManager
        self.desktop = services.createInstance("com.sun.star.frame.Desktop")
        self.filters = services.createInstance("com.sun.star.document.FilterFactory")
        self.main_thread = services.createInstance("com.sun.star.awt.AsyncCallback")
        choose_marks(services)

    def execute(self, arguments: tuple) -> str:
        request = json.loads(arguments[0].Value)
        task = Task(partial(convert, self.desktop, self.filters, request) if request else dict)
        self.main_thread.addCallback(task, None)
        try:
            return json.dumps(task.outcome.result())
        except Refused as refusal:
            return json.dumps({"refused": str(refusal)})


# LibreOffice's loader looks for this name.
g_ImplementationHelper = unohelper.ImplementationHelper()
g_ImplementationHelper.addImplementation(Worker, "docgate.Worker", ())
