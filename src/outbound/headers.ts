import { z } from 'zod';

const MOST_HEADERS = 20;
const LONGEST_NAME = 128;
const LONGEST_VALUE = 8192;

/** A token of RFC 9110, section 5.6.2. */
const NAME = /^[\w!#$%&'*+.^`|~-]+$/;
/** HTTP names no charset for more than ASCII, so a receiver might read another value than was meant. */
const VALUE = /^[\t\x20-\x7e]*$/;
/** Those that frame the request, steer its connection or choose a part of the answer, and docgate's own. */
const RESERVED = [
  /^(host|connection|keep-alive|upgrade|expect|te|trailer|transfer-encoding|http2-settings|proxy-.*)$/i,
  /^(content-(length|type|encoding|range)|accept-encoding|range|if-range)$/i,
  /^(user-agent|soapaction|webhook-(id|timestamp|signature))$/i,
];

/** Never quotes the value, nor a malformed name, which may be a whole header line. */
function mistakeIn(name: string, value: string, earlier: string[]): string | undefined {
  if (!NAME.test(name) || name.length > LONGEST_NAME) {
    return `a name must be 1 to ${LONGEST_NAME} letters, digits or hyphens, without spaces or a colon`;
  }
  if (RESERVED.some((pattern) => pattern.test(name))) return `"${name}" is reserved for docgate`;
  if (earlier.some((other) => other.toLowerCase() === name.toLowerCase())) return `"${name}" is given twice`;
  if (!VALUE.test(value)) return `the value of "${name}" must be printable ASCII, without a line break`;
  if (value.length > LONGEST_VALUE) return `the value of "${name}" has more than ${LONGEST_VALUE} characters`;
  return undefined;
}

function firstMistake(headers: Record<string, string>): string | undefined {
  const names = Object.keys(headers);
  if (names.length > MOST_HEADERS) return `there may be ${MOST_HEADERS} headers at most`;
  return Object.entries(headers)
    .map(([name, value], index) => mistakeIn(name, value, names.slice(0, index)))
    .find(Boolean);
}

/** The HTTP headers that a client wants sent with its callback, or with the request for an input. */
export const headersSchema = z
  .record(z.string(), z.string())
  .superRefine((headers, context) => {
    const message = firstMistake(headers);
    if (message) context.addIssue({ code: 'custom', message });
  })
  .describe('HTTP headers to send, such as `Authorization`. Their values are never shown.');
