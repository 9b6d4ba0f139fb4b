// Reads a JMS message from the frame that ActiveMQ makes of it (activemq.apache.org/components/classic/documentation/stomp).
import { isBytes, type Frame } from '../../queue/stomp/frame-reader.ts';
import { fromJavaText } from '../../queue/stomp/java-text.ts';
import { LONGEST_PROPERTY } from '../queue/request.ts';
import type { QueueMessage } from '../queue/transport.ts';

/** Headers of STOMP and of the broker. They come mixed with the properties, and some change with each delivery. */
const NOT_A_PROPERTY =
  /^(ack|content-length|correlation-id|destination|expires|message-id|persistent|redelivered|reply-to|subscription|timestamp|transformation|JMSX.*)$/;
/** JMSPriority is on every message, unless a property named `priority` takes its place. */
const JMS_PRIORITY = /^\d$/;

function isProperty([name, value]: [string, string]): boolean {
  return name === 'priority' ? !JMS_PRIORITY.test(value) : !NOT_A_PROPERTY.test(name);
}

/** The broker passes on the content of a BytesMessage, with its length, and of a TextMessage. Any other arrives empty. */
export function lacksContent(frame: Frame): boolean {
  return !isBytes(frame) && frame.body.length === 0;
}

/** A text that is not as long as its sender says. It may have been cut short at a NUL. */
function hasWrongLength(frame: Frame): boolean {
  const declared = frame.headers['content-length'];
  return !isBytes(frame) && declared !== undefined && Number(declared) !== frame.body.length;
}

function flawOf(frame: Frame): string | undefined {
  if (lacksContent(frame)) {
    return 'The message is a MapMessage, ObjectMessage or StreamMessage, or it has no body. Send a BytesMessage or TextMessage.';
  }
  if (hasWrongLength(frame)) {
    return 'The property content-length is not the length of the text. Leave it out, or send a BytesMessage.';
  }
  if (Buffer.byteLength(frame.headers['reply-to'] ?? '') > LONGEST_PROPERTY) {
    return `JMSReplyTo has more than ${LONGEST_PROPERTY} bytes. Name a shorter queue.`;
  }
  return undefined;
}

export function toQueueMessage(frame: Frame): QueueMessage {
  const { headers, body } = frame;
  const isText = !isBytes(frame);
  return {
    body: isText ? fromJavaText(body) : body,
    headers: Object.fromEntries(Object.entries(headers).filter(isProperty)),
    // Each `send` gets a new JMSMessageID, so a client that repeats a request needs an id of its own.
    messageId: headers.message_id || headers['message-id'],
    correlationId: headers['correlation-id'] || headers['message-id'],
    replyTo: headers['reply-to'] || undefined,
    // A text is in UTF-8 now, whatever its XML declaration says.
    contentType: isText ? 'text/plain; charset=utf-8' : headers.content_type || headers['content-type'],
    // There is no `userId`: by default, ActiveMQ lets a sender write any name into JMSXUserID.
    timestamp: headers.timestamp,
    flaw: flawOf(frame),
  };
}
