"""Converts a file to PDF over AMQP.

Usage: python3 convert.py amqp://127.0.0.1 docgate.requests OUT.pdf FILE
"""

import json
import sys
import uuid
from pathlib import Path
from urllib.request import urlopen

import pika


def convert(broker: str, queue: str, source: Path) -> bytes:
    with pika.BlockingConnection(pika.URLParameters(broker)) as connection:
        channel = connection.channel()
        channel.confirm_delivery()
        # This queue ends with the script. A service would use a durable one, and miss no reply.
        replies = channel.queue_declare("", exclusive=True).method.queue
        properties = pika.BasicProperties(
            message_id=str(uuid.uuid4()),
            reply_to=replies,
            delivery_mode=2,
            headers={"filename": source.name, "reply": "document"},
        )
        channel.basic_publish("", queue, source.read_bytes(), properties, mandatory=True)
        _, reply, body = next(channel.consume(replies, auto_ack=True))

    if "filename" in reply.headers:
        return body
    # A failure, or a result too large for a message.
    answer = json.loads(body)
    if answer["type"] != "job.succeeded":
        error = answer.get("error") or answer["data"]["error"]
        sys.exit(f"{error['code']}: {error['message']}" if error else "The job was cancelled.")
    with urlopen(answer["data"]["results"][0]["url"]) as download:
        return download.read()


if __name__ == "__main__":
    if len(sys.argv) != 5:
        sys.exit(__doc__)
    Path(sys.argv[3]).write_bytes(convert(sys.argv[1], sys.argv[2], Path(sys.argv[4])))
