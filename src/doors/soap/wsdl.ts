import { wsdlText } from '../../wire/soap/contract.ts';
import { escapeMarkup } from '../../markup.ts';

const SOAP_12_PARTS = /\s*<wsdl:(binding|port) name="ConversionSoap12"[^]*?<\/wsdl:\1>|\s+xmlns:soap12="[^"]*"/g;

/** Axis 1.4 and its contemporaries stop at a SOAP 1.2 binding, and need `only11`. */
export function servedWsdl(address: string, only11: boolean): string {
  const wsdl = wsdlText().replace(/(?<=:address location=")[^"]*/g, () => escapeMarkup(address));
  return only11 ? wsdl.replace(SOAP_12_PARTS, '') : wsdl;
}
