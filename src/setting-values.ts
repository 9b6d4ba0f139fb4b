import { isIP } from 'node:net';
import { z } from 'zod';

function quantity(units: Record<string, number>, expected: string): z.ZodType<number, string> {
  return z.string().transform((text, context) => {
    const [, amount, unit = ''] = /^(\d+(?:\.\d+)?)\s*([a-z]*)$/.exec(text.toLowerCase()) ?? [];
    const value = Math.round(Number(amount) * (units[unit] ?? NaN));
    if (value > 0) return value;
    context.addIssue({ code: 'custom', message: `expected ${expected}` });
    return z.NEVER;
  });
}

export const duration = quantity(
  { ms: 1, s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 },
  'a duration such as 500ms, 30s, 10m, 12h or 7d',
);

export const byteSize = quantity(
  { '': 1, b: 1, kb: 1e3, mb: 1e6, gb: 1e9, tb: 1e12, kib: 2 ** 10, mib: 2 ** 20, gib: 2 ** 30, tib: 2 ** 40 },
  'a size such as 1048576, 500MB or 2GiB',
);

export function count(min: number, max: number = Number.MAX_SAFE_INTEGER): z.ZodType<number, string> {
  const range = max === Number.MAX_SAFE_INTEGER ? `of at least ${min}` : `from ${min} to ${max}`;
  return z
    .string()
    .refine((text) => /^\d+$/.test(text) && Number(text) >= min && Number(text) <= max, {
      message: `expected a whole number ${range}`,
    })
    .transform(Number);
}

export function url(...schemes: string[]): z.ZodType<string, string> {
  return z.string().refine((text) => URL.canParse(text) && schemes.includes(new URL(text).protocol.slice(0, -1)), {
    message: `expected a URL that starts with ${schemes.map((scheme) => `${scheme}://`).join(' or ')}`,
  });
}

/** One URL, or several with commas between them. A comma that no scheme follows is part of a password. */
export function urls(...schemes: string[]): z.ZodType<string[], string> {
  return z
    .string()
    .transform((text) => text.split(/\s*,\s*(?=[\w+]+:\/\/)/))
    .pipe(z.array(url(...schemes)));
}

export const queuePrefix = z.string().regex(/^[\w.:-]{1,200}$/, 'expected letters, digits and . _ : - only');

export const secret = z.string().min(20, 'expected at least 20 random characters, such as from "openssl rand -hex 24"');

function isHostOrRange(entry: string): boolean {
  const [, address = entry, bits = '0'] = /^(.+)\/(\d+)$/.exec(entry) ?? [];
  const family = isIP(address);
  return family ? Number(bits) <= (family === 4 ? 32 : 128) : /^(\*\.)?([\w-]+\.)*[\w-]*[a-z][\w-]*$/.test(entry);
}

export const hostsAndRanges = z
  .string()
  .transform((text) =>
    text
      .toLowerCase()
      .split(/[\s,]+/)
      .filter(Boolean),
  )
  .refine(
    (entries) => entries.every(isHostOrRange),
    'expected hosts, *.domains, addresses or CIDR ranges, separated by commas',
  );
