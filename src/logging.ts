import { pino, type DestinationStream, type Logger } from 'pino';

export type { Logger };

/** JSON lines, by default on standard error, which leaves standard output to what a command prints for people. */
export function createLogger(level: string, destination?: DestinationStream): Logger {
  return pino(
    {
      level,
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (label) => ({ level: label }) },
      serializers: { err: describeError },
      hooks: { streamWrite: harmless },
    },
    destination ?? pino.destination({ fd: 2, sync: true }),
  );
}

/** Masks the credentials and queries of URLs that a message quotes, and escapes what would steer a terminal. */
function harmless(line: string): string {
  return line
    .replace(/:\/\/[^\s/"\\]*@/g, '://***@')
    .replace(/https?:\/\/[^\s"\\]*/g, (url) => url.replace(/\?.+/, '?***'))
    .replace(
      /[\x7f-\x9f\u2028\u2029\p{Bidi_Control}]/gu,
      (mark) => `\\u${mark.charCodeAt(0).toString(16).padStart(4, '0')}`,
    );
}

/** Drivers hang requests, headers and connection strings on their errors, so only known fields are logged. */
function describeError(error: unknown): unknown {
  if (!(error instanceof Error)) return { message: String(error) };
  const { name, message, stack, cause } = error;
  return { name, message, stack, cause: cause === undefined ? undefined : describeError(cause) };
}
