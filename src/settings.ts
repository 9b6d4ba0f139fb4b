import { resolve } from 'node:path';
import { z } from 'zod';
import { countCores } from './cores.ts';
import { DocgateError } from './errors.ts';
import { byteSize, count, duration, hostsAndRanges, queuePrefix, secret, url, urls } from './setting-values.ts';

/** Each key is read from the environment variable `DOCGATE_` plus its name in upper snake case. */
const settingsSchema = z.object({
  host: z.string().default('127.0.0.1'),
  port: count(0, 65535).default(8080),
  publicUrl: url('http', 'https')
    .transform((text) => text.replace(/\/+$/, ''))
    .optional(),
  tlsCert: z.string().optional(),
  tlsKey: z.string().optional(),
  tlsClientCa: z.string().optional(),
  soapFaultStatus: z.enum(['standard', '500']).default('standard'),
  jadiceWsdl: z.string().optional(),
  allowAnonymous: z.stringbool({ error: 'expected true or false' }).default(false),
  adminKey: secret.optional(),
  secretKey: secret.optional(),
  oauthIssuer: url('http', 'https').optional(),
  oauthAudience: z.string().optional(),
  oauthJwksUrl: url('http', 'https').optional(),
  oauthScope: z.string().optional(),
  oauthAdminScope: z.string().optional(),
  outboundAllow: hostsAndRanges.default([]),
  outboundProxy: url('http', 'https').optional(),
  outboundCa: z.string().optional(),
  outboundCert: z.string().optional(),
  outboundKey: z.string().optional(),
  dataDir: z
    .string()
    .transform((path) => resolve(path))
    .prefault('./data'),
  databaseUrl: url('postgres', 'postgresql').optional(),
  filesUrl: z
    .string()
    .regex(/^(s3:\/\/[^/]+|(?!\w+:\/\/))/, 'expected a path or s3://bucket/prefix')
    .optional(),
  s3Endpoint: url('http', 'https').optional(),
  amqpUrl: url('amqp', 'amqps').optional(),
  amqpPrefix: queuePrefix.default('docgate'),
  stompUrl: urls('stomp', 'stomp+ssl').optional(),
  stompPrefix: queuePrefix.default('docgate'),
  workers: count(0, 1024).default(countCores()),
  workerPort: count(0, 65535).optional(),
  templatesDir: z.string().optional(),
  collectionTypesDir: z.string().optional(),
  webhookSecret: z
    .string()
    .regex(/^whsec_[A-Za-z0-9+/]{16,}={0,2}$/, 'expected whsec_ followed by base64')
    .optional(),
  retention: duration.prefault('7d'),
  openTimeout: duration.prefault('1d'),
  orphanAge: duration.prefault('1d'),
  linkLifetime: duration.prefault('1d'),
  maxUpload: byteSize.prefault('2GiB'),
  maxUnpacked: byteSize.prefault('4GiB'),
  maxParts: count(1).default(5000),
  maxDepth: count(1).default(20),
  maxPages: count(1).default(20_000),
  maxPixels: count(1).default(500_000_000),
  jobTimeout: duration.prefault('10m'),
  jobMemory: byteSize.prefault('4GiB'),
  maxQueued: count(1).default(100_000),
  maxRunning: count(1).optional(),
  maxStored: byteSize.optional(),
  rateLimit: count(1).optional(),
  idleTimeout: duration.prefault('60s'),
  engineTimeout: duration.prefault('5m'),
  lease: duration.prefault('15s'),
  drainTimeout: duration.prefault('25s'),
  // Less than the 60 s after which nginx and many SOAP clients give up.
  convertWait: duration.prefault('50s'),
  sandbox: z.enum(['auto', 'require', 'off']).default('auto'),
  auditLog: z.string().optional(),
  logLevel: z.enum(['debug', 'info', 'warn', 'error', 'silent']).default('info'),
});

/** Durations are in milliseconds and sizes in bytes. */
export type Settings = z.output<typeof settingsSchema>;

function variableOf(key: PropertyKey): string {
  return `DOCGATE_${String(key).replace(/[A-Z]/g, '_$&').toUpperCase()}`;
}

export const SETTING_VARIABLES: string[] = Object.keys(settingsSchema.shape).map(variableOf);

/** Settings that are of no use without another. */
const PAIRS: [keyof Settings, keyof Settings][] = [
  ['tlsCert', 'tlsKey'],
  ['tlsKey', 'tlsCert'],
  ['tlsClientCa', 'tlsCert'],
  ['outboundCert', 'outboundKey'],
  ['outboundKey', 'outboundCert'],
  ['oauthIssuer', 'oauthAudience'],
  ['oauthAudience', 'oauthIssuer'],
  ['oauthJwksUrl', 'oauthIssuer'],
];

function checkPairs(settings: Settings): Settings {
  const broken = PAIRS.find(([given, needed]) => settings[given] && !settings[needed]);
  if (!broken) return settings;
  throw new DocgateError(
    'INVALID_REQUEST',
    `${variableOf(broken[1])}: must be set along with ${variableOf(broken[0])}`,
  );
}

/** An empty variable counts as unset. The error names every bad variable, and never its value: some are secret. */
export function readSettings(env: NodeJS.ProcessEnv = process.env): Settings {
  const given = Object.keys(settingsSchema.shape).map((key) => [key, env[variableOf(key)]?.trim() || undefined]);
  const parsed = settingsSchema.safeParse(Object.fromEntries(given));
  if (parsed.success) return checkPairs(parsed.data);
  const mistakes = parsed.error.issues.map((issue) => `${variableOf(issue.path[0] ?? '')}: ${issue.message}`);
  throw new DocgateError('INVALID_REQUEST', mistakes.join('\n'));
}
