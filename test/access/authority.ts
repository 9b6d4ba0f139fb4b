import { randomUUID } from 'node:crypto';
import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { run } from '../support/command.ts';

/** The PEM files of a certificate and its key. */
export interface Identity {
  cert: string;
  key: string;
}

interface Terms {
  /** Without one, the certificate signs itself. */
  issuer?: Identity;
  extension?: string;
  from?: Date;
  to?: Date;
}

export const AUTHORITY = 'basicConstraints=critical,CA:true';

// Of openssl's commands, only "ca" takes any dates, and it wants a configuration.
const CONFIGURATION =
  '[ca]\ndefault_ca=own\n[own]\ndatabase=index\nserial=serial\nnew_certs_dir=.\ndefault_md=sha256\npolicy=any\n[any]\n';
const DAY = 86_400_000;

const stamp = (date: Date) => date.toISOString().replace(/[-:T]|\.\d+/g, '');

/** Makes a certificate in a new folder under `scratch`. `subject` is in openssl's form, like `/O=Example/CN=claims`. */
export async function certify(scratch: string, subject: string, terms: Terms = {}): Promise<Identity> {
  const { issuer, extension = 'extendedKeyUsage=clientAuth' } = terms;
  const { from = new Date(Date.now() - DAY), to = new Date(Date.now() + DAY) } = terms;
  const folder = join(scratch, randomUUID());
  await mkdir(folder);
  await writeFile(join(folder, 'config'), CONFIGURATION);
  await writeFile(join(folder, 'index'), '');
  await writeFile(join(folder, 'extensions'), extension);

  async function openssl(words: string, ...more: string[]) {
    const { code, stderr } = await run('env', ['-C', folder, 'openssl', ...words.split(' '), ...more]);
    if (code !== 0) throw new Error(stderr);
  }
  await openssl(
    'req -new -utf8 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key -out request -subj',
    subject,
  );
  await openssl(
    'ca -batch -notext -preserveDN -rand_serial -config config -extfile extensions -in request -out cert',
    ...['-startdate', stamp(from), '-enddate', stamp(to)],
    ...(issuer ? ['-cert', issuer.cert, '-keyfile', issuer.key] : ['-selfsign', '-keyfile', 'key']),
  );
  return { cert: join(folder, 'cert'), key: join(folder, 'key') };
}
