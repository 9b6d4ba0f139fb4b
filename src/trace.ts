// Reads the `traceparent` of W3C Trace Context, section 3.2. It is passed on as it came: docgate adds no span of its
// own, and leaves out `tracestate`.
const TRACEPARENT =
  /^(?<version>[\da-f]{2})-(?<fields>(?!0{32})[\da-f]{32}-(?!0{16})[\da-f]{16}-[\da-f]{2})(?<more>-.*)?$/;

/** Gives nothing for one that is not valid. Of a later version, it keeps the fields that version 00 has. */
export function parseTraceparent(text: string | undefined): string | undefined {
  const { version, fields, more } = TRACEPARENT.exec(text?.trim() ?? '')?.groups ?? {};
  if (!fields || version === 'ff' || (version === '00' && more)) return undefined;
  return `00-${fields}`;
}

interface Traced {
  id: string;
  traceparent?: string;
}

/** The fields by which a log line names its job. */
export function aboutJob({ id, traceparent }: Traced): { jobId: string; traceparent?: string } {
  return { jobId: id, traceparent };
}

/** The header that a job's callbacks and replies carry. */
export function traceHeader({ traceparent }: Traced): Record<string, string> {
  return traceparent ? { traceparent } : {};
}
