// Writes `runResponse`. The manuals show only the form of 5.0; that of 5.8 is inferred from its request.
import { messageWithDocuments, type Dialect, type Message, type OutgoingDocument } from '../../../wire/soap/message.ts';
import { xmlElement, xmlText, type XmlNode } from '../../../xml-writer.ts';
import { JADICE_NAMESPACE, type RunForm } from './run-request.ts';

export interface LogEntry {
  /** Milliseconds since the epoch. */
  time: number;
  level: 'WARNING' | 'ERROR';
  id: string;
  message: string;
}

export interface ResultStream extends OutgoingDocument {
  nodeId: string;
  uuid: string;
}

export interface RunOutcome {
  status: 'COMPLETED' | 'FAILED';
  log: LogEntry[];
  streams: ResultStream[];
}

/** As in `31.12.2009 22:33:44`, in UTC. */
function timeStampOf(time: number): string {
  return new Date(time).toISOString().replace(/^(\d+)-(\d+)-(\d+)T([\d:]+).*/, '$3.$2.$1 $4');
}

function logElement({ time, level, id, message }: LogEntry): XmlNode {
  const fields = [xmlElement('level', level), xmlElement('id', id), xmlElement('message', message)];
  return xmlElement('log-entry', fields, { timeStamp: timeStampOf(time) });
}

function streamElement({ nodeId, mediaType, uuid }: ResultStream, marker: string): XmlNode {
  return xmlElement('stream', [xmlElement('documentData', marker)], { nodeId, mimeType: mediaType, uuid });
}

export function runResponse(
  dialect: Dialect,
  { qualified, messageId }: RunForm,
  { status, log, streams }: RunOutcome,
  headers?: string,
): Message {
  const writeBody = (marker: string): string => {
    const fields = [
      ...log.map(logElement),
      ...streams.map((stream) => streamElement(stream, marker)),
      xmlElement('status', status),
    ];
    const result = xmlElement('return', fields, {
      xmlns: qualified ? JADICE_NAMESPACE : undefined,
      messageID: messageId,
    });
    return xmlText([xmlElement('ws:runResponse', [result], { 'xmlns:ws': JADICE_NAMESPACE })]);
  };
  return messageWithDocuments(dialect, writeBody, streams, headers);
}
