"""Holds SOAP messages against the schema with lxml. Reads and answers one line of JSON for each."""

import base64
import email
import json
import sys

from lxml import etree

SCHEMA = etree.XMLSchema(file="wsdl/docgate.xsd")
FAULT_FIELDS = {
    "http://schemas.xmlsoap.org/soap/envelope/": ["faultcode", "faultstring", "detail"],
    "http://www.w3.org/2003/05/soap-envelope": ["Code", "Reason", "Detail"],
}


def envelope_of(content_type: str, body: bytes) -> etree._Element:
    """The envelope, with any MTOM attachments written into it."""
    if not content_type.startswith("multipart/"):
        return etree.fromstring(body, etree.XMLParser(huge_tree=True))
    message = email.message_from_bytes(f"Content-Type: {content_type}\r\n\r\n".encode() + body)
    assert not message.defects, message.defects
    parts = {part["Content-ID"]: part.get_payload(decode=True) for part in message.get_payload()}
    root = etree.fromstring(parts.pop(message.get_param("start")))
    for include in root.findall(".//{http://www.w3.org/2004/08/xop/include}Include"):
        content = include.getparent()
        content.remove(include)
        content.text = base64.b64encode(parts.pop(f"<{include.get('href').removeprefix('cid:')}>"))
    assert not parts, "an attachment is not referred to"
    return root


def names(element: etree._Element) -> list[str]:
    return [etree.QName(child).localname for child in element]


def validate(root: etree._Element) -> None:
    namespace = etree.QName(root).namespace
    fields = FAULT_FIELDS[namespace]
    assert names(root) in (["Body"], ["Header", "Body"]), names(root)
    (payload,) = root[-1]
    if payload.tag == f"{{{namespace}}}Fault":
        assert names(payload) in (fields, fields[:2]), names(payload)
        if len(payload) == 2:
            return
        (payload,) = payload[2]
    SCHEMA.assertValid(payload)


for line in sys.stdin:
    content_type, body = json.loads(line)
    try:
        envelope = envelope_of(content_type, base64.b64decode(body))
        validate(envelope)
        answer = {"xml": etree.tostring(envelope, encoding="unicode")}
    except Exception as error:
        answer = {"error": repr(error)}
    print(json.dumps(answer), flush=True)
