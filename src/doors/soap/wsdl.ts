import { escapeMarkup } from '../../markup.ts';
import { wsdlText } from '../../wire/soap/contract.ts';

const SOAP_12_PARTS = /\s*<wsdl:(binding|port) name="\w+Soap12"[^]*?<\/wsdl:\1>|\s+xmlns:soap12="[^"]*"/g;

/** The WSDL that a URL asks for. Axis 1.4 and its contemporaries stop at a SOAP 1.2 binding, and need "1.1". */
export function servedWsdl(address: string, url: string): string {
  // .NET and Axis tools ask for ?WSDL.
  const variant = /[?&]wsdl=([^&]*)/i.exec(url)?.[1] ?? '';
  const wsdl = /^callback/i.test(variant)
    ? wsdlText('callback')
    : wsdlText('docgate').replace(/(?<=:address location=")[^"]*/g, () => escapeMarkup(address));
  return variant.endsWith('1.1') ? wsdl.replace(SOAP_12_PARTS, '') : wsdl;
}
