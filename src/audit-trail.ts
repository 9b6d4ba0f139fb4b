import { appendFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { DocgateError, messageOf, type ErrorCode } from './errors.ts';
import { createLogger, type Logger } from './logging.ts';

export type AuditAction =
  | `job.${'submit' | 'change' | 'cancel' | 'retry' | 'delete'}`
  | `file.${'upload' | 'link' | 'delete'}`
  | `template.${'change' | 'delete'}`
  | `collection.${'create' | 'change' | 'export' | 'delete'}`
  | `client.${'add' | 'change' | 'rotate' | 'remove' | 'showSecret'}`
  | 'delivery.replay'
  | 'download'
  /** Any other request. It gets a line only when it is refused. */
  | 'access';

/** What was acted on. Ids only: even the name of a file may tell of a person. */
export interface AuditTarget {
  jobId?: string;
  fileId?: string;
  fileIds?: string[];
  collectionId?: string;
  elementId?: string;
  deliveryId?: string;
  template?: string;
  /** The client that the thing belongs to, or the one that a command changes. */
  owner?: string;
  /** Whether the client that is added is an admin. */
  admin?: boolean;
  /** Where a delivery took results. */
  receiver?: string;
}

/** Where a request came from. */
export interface AuditOrigin {
  door: string;
  from?: string;
  forwardedFor?: string;
  user?: string;
  sudoUser?: string;
  brokerUser?: string;
  messageId?: string;
  traceparent?: string;
}

/** docs/audit.md describes each field. */
export interface AuditEntry extends AuditOrigin, AuditTarget {
  action: AuditAction;
  outcome: 'ok' | 'refused' | 'failed';
  /** Null where the caller is not known. */
  client: string | null;
  operation?: string;
  code?: ErrorCode;
  reason?: string;
}

const FILE_MODE = 0o640;
// A stranger chooses some of the texts, such as the id in a path.
const LONGEST_TEXT = 300;

/** Opens the file anew each time, so that it can be rotated without a signal, and shared by several processes. */
function append(path: string, text: string): void {
  appendFileSync(path, text, { mode: FILE_MODE });
}

function shortened(entry: AuditEntry): object {
  const fields = Object.entries(entry) as [string, unknown][];
  return Object.fromEntries(
    fields.map(([name, value]) => [name, typeof value === 'string' ? value.slice(0, LONGEST_TEXT) : value]),
  );
}

/** Writes who did what, a line each, to its own file or else to the log. */
export class AuditTrail {
  private constructor(private readonly lines: Logger) {}

  /** Throws if the file cannot be written. */
  static open(file: string | undefined, log: Logger): AuditTrail {
    if (!file) return new AuditTrail(log.child({}, { level: log.level === 'silent' ? 'silent' : 'info' }));
    const path = resolve(file);
    try {
      append(path, '');
    } catch (cause) {
      const message = `DOCGATE_AUDIT_LOG cannot be written: ${messageOf(cause)}. Name a file in a folder that this user may write to.`;
      throw new DocgateError('INVALID_REQUEST', message, { cause });
    }
    const write = (line: string): void => {
      try {
        append(path, line);
      } catch (error) {
        log.error({ cause: messageOf(error), entry: JSON.parse(line) as unknown }, 'audit file not written');
      }
    };
    return new AuditTrail(createLogger('info', { write }));
  }

  record(entry: AuditEntry): void {
    this.lines.info(shortened(entry), 'audit');
  }
}
