"""Stays running, with img2pdf loaded and a connection to a LibreOffice listener, whose pipe is its argument.

For each line in, the path of a mail, it converts the attachments and writes out a JSON list of files in their order.
They are PDFs, except that each body is an HTML file for Chromium.
"""

import base64
import email
import html
import json
import subprocess
import sys
import time
import zipfile
from pathlib import Path

import img2pdf
import uno
from com.sun.star.beans import PropertyValue
from com.sun.star.connection import NoConnectException

FILTERS = {".docx": "writer_pdf_Export", ".xlsx": "calc_pdf_Export", ".pptx": "impress_pdf_Export"}


def connect(pipe: str) -> object:
    resolver = uno.getComponentContext().ServiceManager.createInstance("com.sun.star.bridge.UnoUrlResolver")
    while True:
        try:
            return resolver.resolve(f"uno:pipe,name={pipe};urp;StarOffice.ComponentContext")
        except NoConnectException:
            time.sleep(0.1)


def unpack_mail(path: Path, folder: Path) -> list[Path]:
    message = email.message_from_bytes(path.read_bytes())
    body, attachments = "", []
    for part in message.walk():
        content = part.get_payload(decode=True)
        if part.get_filename():
            attachments.append(folder / part.get_filename())
            attachments[-1].write_bytes(content)
        elif part.get_content_type() == "text/plain":
            body = f'<pre style="white-space: pre-wrap">{html.escape(content.decode())}</pre>'
        elif part.get_content_type() == "text/html":
            body = content.decode()
        elif part["Content-ID"]:
            address = f"data:{part.get_content_type()};base64,{base64.b64encode(content).decode()}"
            body = body.replace(f"cid:{part['Content-ID'].strip('<>')}", address)
    head = "".join(f"<b>{name}:</b> {html.escape(message[name])}<br>" for name in ("From", "To", "Date", "Subject"))
    page = folder / "body.html"
    page.write_text(f"{head}<hr>{body}")
    return [page, *attachments]


def unpack(path: Path) -> list[Path]:
    folder = path.with_suffix("")
    folder.mkdir()
    if path.suffix == ".eml":
        return unpack_mail(path, folder)
    if path.suffix == ".zip":
        with zipfile.ZipFile(path) as archive:
            archive.extractall(folder)
    else:
        subprocess.run(["7z", "x", f"-o{folder}", path], check=True, stdout=subprocess.DEVNULL)
    return sorted(folder.iterdir())


def convert(path: Path) -> list[Path]:
    if path.suffix in (".pdf", ".html"):
        return [path]
    if path.suffix in (".eml", ".zip", ".7z"):
        return [result for part in unpack(path) for result in convert(part)]
    pdf = path.with_suffix(".pdf")
    if path.suffix in FILTERS:
        document = desktop.loadComponentFromURL(path.as_uri(), "_blank", 0, (PropertyValue(Name="Hidden", Value=True),))
        document.storeToURL(pdf.as_uri(), (PropertyValue(Name="FilterName", Value=FILTERS[path.suffix]),))
        document.close(True)
    else:
        pdf.write_bytes(img2pdf.convert(str(path)))
    return [pdf]


desktop = connect(sys.argv[1]).ServiceManager.createInstance("com.sun.star.frame.Desktop")
for line in sys.stdin:
    print(json.dumps([str(path) for path in convert(Path(line.rstrip("\n")))]), flush=True)
