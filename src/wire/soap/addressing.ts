import { escapeMarkup } from '../../markup.ts';
import { NAMESPACE } from './xml.ts';

export const WSA = 'http://www.w3.org/2005/08/addressing';
/** The submission that came before the standard, which WSE and early Axis2 speak. */
export const WSA_2004 = 'http://schemas.xmlsoap.org/ws/2004/08/addressing';

/** What a response needs to know of its request's WS-Addressing headers. */
export interface Addressing {
  namespace: string;
  messageId?: string;
  /** Absent when the response goes back on the request's own connection. */
  replyTo?: string;
  /** The reference parameters of `ReplyTo`, as header blocks. */
  echo?: string;
}

export function anonymousAddress(namespace: string): string {
  return namespace === WSA ? `${WSA}/anonymous` : `${WSA_2004}/role/anonymous`;
}

/** The WSDL names no actions, so toolkits expect those of WS-Addressing's default pattern. */
export function responseAction(operation: string): string {
  return `${NAMESPACE}:Conversion:${operation}Response`;
}

export function faultAction(operation: string): string {
  return `${NAMESPACE}:Conversion:${operation}:Fault:ConversionFault`;
}

/** The header blocks of a response or fault, whose own MessageID is made of the UUID `id`. */
export function addressingHeaders(
  { namespace, messageId, replyTo, echo = '' }: Addressing,
  action: string,
  id: string,
): string {
  const header = (name: string, value: string | undefined): string =>
    value ? `<wsa:${name} xmlns:wsa="${namespace}">${escapeMarkup(value)}</wsa:${name}>` : '';
  return (
    header('To', replyTo ?? anonymousAddress(namespace)) +
    header('Action', action) +
    header('MessageID', `urn:uuid:${id}`) +
    header('RelatesTo', messageId) +
    echo
  );
}
