// ActiveMQ passes the body of a TextMessage through as Java stores it, in "modified UTF-8" (java.io.DataInput).
// That differs from UTF-8 in two ways: NUL takes two bytes, and a character beyond U+FFFF is two halves of three bytes each.

/* The patterns match bytes, each read as one character. */
const JAVA_NUL = /\xc0\x80/g;
const TWO_HALVES = /\xed[\xa0-\xaf][\x80-\xbf]\xed[\xb0-\xbf][\x80-\xbf]/g;

function halfAt(bytes: string, start: number): number {
  const middle = bytes.charCodeAt(start + 1) & 0x3f;
  const last = bytes.charCodeAt(start + 2) & 0x3f;
  return 0xd000 | (middle << 6) | last;
}

/** Gives the text in UTF-8. */
export function fromJavaText(body: Buffer): Buffer {
  const mended = body
    .toString('latin1')
    .replace(JAVA_NUL, '\0')
    .replace(TWO_HALVES, (bytes) => {
      const character = String.fromCharCode(halfAt(bytes, 0), halfAt(bytes, 3));
      return Buffer.from(character).toString('latin1');
    });
  return Buffer.from(mended, 'latin1');
}

/** Escapes the characters beyond U+FFFF, so that the JSON is the same in Java's encoding and in UTF-8. */
export function toJavaJson(json: string): string {
  return json.replace(/[\ud800-\udfff]/g, (half) => `\\u${half.charCodeAt(0).toString(16)}`);
}
