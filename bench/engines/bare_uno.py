"""The least that a warm LibreOffice needs: for each line in, it loads, exports and closes, and writes a line out.

Its arguments: the name of the pipe, the document, and the PDF.
"""

import sys
import time

import uno
from com.sun.star.beans import PropertyValue
from com.sun.star.connection import NoConnectException


def connect(pipe: str) -> object:
    resolver = uno.getComponentContext().ServiceManager.createInstance("com.sun.star.bridge.UnoUrlResolver")
    while True:
        try:
            return resolver.resolve(f"uno:pipe,name={pipe};urp;StarOffice.ComponentContext")
        except NoConnectException:
            time.sleep(0.1)


desktop = connect(sys.argv[1]).ServiceManager.createInstance("com.sun.star.frame.Desktop")
source, target = map(uno.systemPathToFileUrl, sys.argv[2:])
for _ in sys.stdin:
    document = desktop.loadComponentFromURL(source, "_blank", 0, (PropertyValue(Name="Hidden", Value=True),))
    document.storeToURL(target, (PropertyValue(Name="FilterName", Value="writer_pdf_Export"),))
    document.close(True)
    print(flush=True)
