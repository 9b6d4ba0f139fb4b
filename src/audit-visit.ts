import type { AuditAction, AuditEntry, AuditOrigin, AuditTarget, AuditTrail } from './audit-trail.ts';
import type { Failure } from './errors.ts';

/** A request's own `traceparent` comes before that of the job which it is about. */
type Subject = AuditTarget & { traceparent?: string };

/**
 * One request at a door, as the audit trail sees it. The door says what it is for and how it ended.
 * The core, which finds it on the caller, adds what only it knows.
 */
export class Visit {
  #client: string | null = null;
  #operation: string | undefined;
  #action: AuditAction = 'access';
  #subject: Subject = {};
  #refused = false;

  constructor(
    private readonly trail: AuditTrail,
    readonly origin: AuditOrigin,
  ) {}

  identify(client: string | null): void {
    this.#client = client;
  }

  /** Says what the request is for, so that its line can tell even if nothing comes of it. */
  intend(operation: string, action: AuditAction = 'access', target: AuditTarget = {}): void {
    this.#operation = operation;
    this.#action = action;
    this.#subject = target;
  }

  /** Adds to what the request's lines will say. The first thing that it opens is what it is about, so that one stays. */
  note(subject: Subject): void {
    this.#subject = { ...subject, ...this.#subject };
  }

  /** Writes a line now. If this is what the request was for, its end adds no second one. */
  record(action: AuditAction, subject: Subject = {}): void {
    this.#write({ action, outcome: 'ok' }, subject);
    if (action === this.#action) this.#action = 'access';
  }

  /** A download is recorded only where bytes go out, and not for a job that has yet to end. */
  succeeded(): void {
    if (this.#action !== 'access' && this.#action !== 'download') this.record(this.#action);
  }

  failed({ code, message }: Failure): void {
    const action = this.#action;
    this.#action = 'access';
    if (this.#refused) return;
    this.#refused = code === 'UNAUTHORIZED' || code === 'FORBIDDEN';
    // Other messages may quote a document or its name.
    if (this.#refused) this.#write({ action, outcome: 'refused', code, reason: message });
    else if (action !== 'access') this.#write({ action, outcome: 'failed', code });
  }

  /** The caller is told that there is no such thing. Only the trail tells that it is another client's. */
  refuseForeign(target: AuditTarget): void {
    this.#refused = true;
    const reason = 'It belongs to another client.';
    this.#write({ action: this.#action, outcome: 'refused', code: 'NOT_FOUND', reason }, target);
  }

  #write(result: Pick<AuditEntry, 'action' | 'outcome' | 'code' | 'reason'>, more: Subject = {}): void {
    const subject = { ...this.#subject, ...more };
    this.trail.record({
      ...result,
      client: this.#client,
      ...this.origin,
      operation: this.#operation,
      ...subject,
      traceparent: this.origin.traceparent ?? subject.traceparent,
    });
  }
}
