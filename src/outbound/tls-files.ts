import { createPrivateKey, X509Certificate } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { createSecureContext, type SecureContext } from 'node:tls';
import { DocgateError, messageOf } from '../errors.ts';
import type { Settings } from '../settings.ts';

export type TlsFiles = Pick<Settings, 'outboundCa' | 'outboundCert' | 'outboundKey'>;

/** What docgate trusts, and what it shows. */
export interface OutboundTls {
  forHosts: SecureContext;
  /** Without the client certificate, which is meant for the hosts behind the proxy. */
  forProxy: SecureContext;
}

const CERTIFICATE = /-----BEGIN CERTIFICATE-----[^-]*-----END CERTIFICATE-----/g;

async function readPem<T>(setting: string, path: string, expected: string, parse: (pem: string) => T): Promise<T> {
  try {
    return parse(await readFile(path, 'utf8'));
  } catch (error) {
    throw new DocgateError(
      'INVALID_REQUEST',
      `${setting}=${path} cannot be used: ${messageOf(error)}. Name a PEM file with ${expected}.`,
    );
  }
}

/** OpenSSL passes over a damaged authority in silence, so each one is parsed here. */
function certificatesIn(pem: string): [X509Certificate, ...X509Certificate[]] {
  const blocks = pem.match(CERTIFICATE) ?? [];
  if (blocks.length < pem.split('-----BEGIN CERTIFICATE').length - 1) throw new Error('a certificate is incomplete');
  const [first, ...others] = blocks.map((block) => new X509Certificate(block));
  if (!first) throw new Error('it holds no certificate');
  return [first, ...others];
}

async function readIdentity(certPath: string, keyPath: string): Promise<{ cert: string; key: string }> {
  const chain = await readPem('DOCGATE_OUTBOUND_CERT', certPath, 'the client certificate first', certificatesIn);
  const key = await readPem('DOCGATE_OUTBOUND_KEY', keyPath, "the certificate's key, without a passphrase", (pem) => {
    if (pem.includes('ENCRYPTED')) throw new Error('the key has a passphrase');
    if (!pem.includes('PRIVATE KEY-----')) throw new Error('it holds no private key');
    if (!chain[0].checkPrivateKey(createPrivateKey(pem))) throw new Error(`it is not the key of ${certPath}`);
    return pem;
  });
  return { cert: chain.join(''), key };
}

/** The named authorities, and those of NODE_EXTRA_CA_CERTS, which Node 20 forgets once another is added. */
async function readAuthorities(path: string): Promise<string[]> {
  const named = await readPem('DOCGATE_OUTBOUND_CA', path, 'the certificates of the authorities', certificatesIn);
  const extraPath = process.env.NODE_EXTRA_CA_CERTS;
  // Node has already warned if it cannot read that file.
  const extra = extraPath ? await readFile(extraPath, 'utf8').catch(() => '') : '';
  return [...named.map(String), ...(extra.match(CERTIFICATE) ?? [])];
}

/** Adds to what Node trusts, be that its own list or the system's. The option `ca` would replace it. */
function trusting(authorities: string[], context: SecureContext): SecureContext {
  const native = context.context as { addCACert(pem: string): void };
  for (const authority of authorities) native.addCACert(authority);
  return context;
}

/** Throws, with the setting's name, if a file is missing or does not hold what it should. */
export async function readTlsFiles(files: TlsFiles): Promise<OutboundTls | undefined> {
  const { outboundCa, outboundCert, outboundKey } = files;
  if (!outboundCa && !outboundCert) return undefined;
  const authorities = outboundCa ? await readAuthorities(outboundCa) : [];
  const identity = outboundCert && outboundKey ? await readIdentity(outboundCert, outboundKey) : {};
  return {
    forHosts: trusting(authorities, createSecureContext(identity)),
    forProxy: trusting(authorities, createSecureContext()),
  };
}
