export interface SoapVersion {
  namespace: string;
  mediaType: string;
}

export const SOAP_11: SoapVersion = { namespace: 'http://schemas.xmlsoap.org/soap/envelope/', mediaType: 'text/xml' };
export const SOAP_12: SoapVersion = {
  namespace: 'http://www.w3.org/2003/05/soap-envelope',
  mediaType: 'application/soap+xml',
};

export const SOAP_VERSIONS = { soap11: SOAP_11, soap12: SOAP_12 };

/** Wraps XML, which may use the prefix `soap`, in an envelope. */
export function envelope(version: SoapVersion, body: string, headers: string = ''): string {
  const header = headers && `<soap:Header>${headers}</soap:Header>`;
  return (
    '<?xml version="1.0" encoding="UTF-8"?>' +
    `<soap:Envelope xmlns:soap="${version.namespace}">${header}<soap:Body>${body}</soap:Body></soap:Envelope>`
  );
}
