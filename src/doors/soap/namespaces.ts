import type { DocgateError } from '../../errors.ts';
import { XOP } from '../../wire/soap/xml.ts';
import { invalid } from './fault.ts';
import { isNil, type XmlElement } from './skeleton.ts';

export function wrongNamespace({ name, uri }: XmlElement, expected: string): DocgateError {
  const has = uri ? `the namespace "${uri}"` : 'no namespace';
  return invalid(`The element "${name}" has ${has}. Put it in the namespace "${expected}".`);
}

/** Refuses the first element, from `element` down, that is not in the namespace `expected`. */
export function requireNamespace(element: XmlElement, expected: string): void {
  if (element.uri !== expected) throw wrongNamespace(element, expected);
  for (const child of element.children) {
    if (child.name === 'Include' && child.uri !== XOP) throw wrongNamespace(child, XOP);
    if (child.name !== 'Include' && !isNil(child)) requireNamespace(child, expected);
  }
}
