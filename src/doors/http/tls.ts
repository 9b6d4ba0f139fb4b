import { constants, X509Certificate } from 'node:crypto';
import { readFileSync } from 'node:fs';
import type { IncomingMessage, Server, ServerOptions } from 'node:http';
import https from 'node:https';
import type { Socket } from 'node:net';
import type { TLSSocket } from 'node:tls';
import { DocgateError, messageOf } from '../../errors.ts';
import type { ShownCertificate } from '../../jobs/index.ts';

interface TlsFiles {
  cert: string;
  key: string;
  clientCa?: string;
}

const PEM_CERTIFICATE = /-----BEGIN CERTIFICATE-----[^-]*-----END CERTIFICATE-----/g;

const shown = new WeakMap<Socket, ShownCertificate>();

/** The certificate that the caller showed, trusted or not. Callers are asked for one only with a `clientCa`. */
export function certificateOf(request: IncomingMessage): ShownCertificate | undefined {
  return shown.get(request.socket);
}

export function createTlsServer(options: ServerOptions, { cert, key, clientCa }: TlsFiles): Server {
  const signIn = clientCa ? signInOptions(clientCa) : {};
  try {
    const server = https.createServer({ ...options, ...signIn, cert: readFileSync(cert), key: readFileSync(key) });
    return server.prependListener('secureConnection', noteCertificate);
  } catch (error) {
    const message = `DOCGATE_TLS_CERT and DOCGATE_TLS_KEY must name a certificate and its key in PEM files: ${messageOf(error)}`;
    throw new DocgateError('INVALID_REQUEST', message);
  }
}

function signInOptions(clientCa: string): https.ServerOptions {
  return {
    ca: readAuthorities(clientCa),
    requestCert: true,
    // Callers with a key need no certificate. A bad one is refused over HTTP, where the answer can say why.
    rejectUnauthorized: false,
    // A connection keeps the certificate that it began with.
    secureOptions: constants.SSL_OP_NO_RENEGOTIATION,
  };
}

/** Node takes any file without complaint, and would then trust nobody. */
function readAuthorities(file: string): string[] {
  try {
    const authorities = readFileSync(file, 'utf8').match(PEM_CERTIFICATE) ?? [];
    const certificates = authorities.map((pem) => new X509Certificate(pem));
    if (certificates.some(({ subject, issuer }) => subject === issuer)) return authorities;
    throw new Error(authorities.length > 0 ? 'the root certificate is missing' : 'it holds no certificate');
  } catch (error) {
    const message = `DOCGATE_TLS_CLIENT_CA must name a PEM file with the authority's certificates, up to its root: ${messageOf(error)}`;
    throw new DocgateError('INVALID_REQUEST', message);
  }
}

function noteCertificate(socket: TLSSocket): void {
  const certificate = socket.getPeerX509Certificate();
  if (!certificate) return;
  shown.set(socket, { certificate, distrust: socket.authorized ? undefined : String(socket.authorizationError) });
}
