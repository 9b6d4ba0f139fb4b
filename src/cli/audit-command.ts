import { hostname, userInfo } from 'node:os';
import { AuditTrail, type AuditAction, type AuditTarget } from '../audit-trail.ts';
import { Visit } from '../audit-visit.ts';
import { toFailure } from '../errors.ts';
import { createLogger } from '../logging.ts';
import { readSettings } from '../settings.ts';

function systemUser(): string {
  try {
    return userInfo().username;
  } catch {
    // A container may run under an id that has no name.
    return `uid ${process.getuid?.()}`;
  }
}

/** Runs the work of a command and records its outcome. Nothing is done if the audit file cannot be written. */
export async function auditCommand<T>(action: AuditAction, target: AuditTarget, work: () => Promise<T>): Promise<T> {
  const { auditLog, logLevel } = readSettings();
  const origin = { door: 'cli', from: hostname(), user: systemUser(), sudoUser: process.env.SUDO_USER };
  const visit = new Visit(AuditTrail.open(auditLog, createLogger(logLevel)), origin);
  visit.intend('command', action, target);
  try {
    const outcome = await work();
    visit.succeeded();
    return outcome;
  } catch (error) {
    visit.failed(toFailure(error));
    throw error;
  }
}
