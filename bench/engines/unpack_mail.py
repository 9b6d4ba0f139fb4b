"""Writes the parts of a mail into its folder, and its body as body.html."""

import email
import sys
from pathlib import Path

mail = Path(sys.argv[1])
for part in email.message_from_bytes(mail.read_bytes()).walk():
    content = part.get_payload(decode=True)
    if part.get_content_type() == "text/html":
        mail.with_name("body.html").write_bytes(content.replace(b"cid:logo", b"logo.png"))
    elif content:
        mail.with_name(part.get_filename()).write_bytes(content)
