export const NAMESPACE = 'urn:docgate:v1';
export const XOP = 'http://www.w3.org/2004/08/xop/include';

/** Reads an `xs:boolean`. */
export function isTrue(value: string | undefined): boolean {
  return value === 'true' || value === '1';
}
