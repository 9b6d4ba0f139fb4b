import type { Keyring } from '../keys/keyring.ts';
import type { Job } from './job.ts';

const DELETED = 'The job has been deleted.';

/** What a delivery stores of its job. */
interface JobCopy extends Job {
  sealedReference?: string;
}

/** A delivery has its own target, so the copy needs none, nor their credentials. */
export function copyOf(job: Job): string {
  return JSON.stringify({ ...job, targets: [] });
}

/** Without the key, the notification has only the job's id to be recognised by. */
export function readCopy(keyring: Keyring, stored: string): Job {
  const { sealedReference, ...job } = JSON.parse(stored) as JobCopy;
  const reference = sealedReference && keyring.tryOpen(sealedReference);
  return reference ? { ...job, reference: JSON.parse(reference) as string } : job;
}

/** Of a deleted job a receiver still hears which it was and how it ended, but nothing of its documents. */
export function copyOfDeleted(keyring: Keyring, stored: string): string {
  const job = readCopy(keyring, stored);
  const copy: JobCopy = {
    ...job,
    reference: null,
    sealedReference: job.reference === null ? undefined : keyring.seal(JSON.stringify(job.reference)),
    parameters: {},
    inputs: [],
    // Their ids stay, so that a response which should carry them says that they are gone.
    results: job.results.map((result) => ({ ...result, name: 'deleted', sha256: '0'.repeat(64) })),
    contents: [],
    warnings: job.warnings.map(({ code }) => ({ code, message: DELETED })),
    error: job.error && { code: job.error.code, message: DELETED },
  };
  return copyOf(copy);
}

/** The copy as it would be written now. Earlier formats kept the job's targets in it. */
export function resealCopy(keyring: Keyring, stored: string): string {
  const copy = JSON.parse(stored) as JobCopy;
  if (copy.sealedReference) copy.sealedReference = keyring.reseal(copy.sealedReference);
  return copyOf(copy);
}
