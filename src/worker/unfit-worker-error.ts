/** A failure that any job would have met on this worker, and none on a healthy one. It costs the job no attempt. */
export class UnfitWorkerError extends Error {}
