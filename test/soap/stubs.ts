// Builds the examples that generate stubs from a WSDL. A build takes seconds, so it is kept for as long as its WSDL,
// its sources and its tools stay the same. Remove node_modules/.cache/docgate-stubs to build afresh.
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, readdir, readFile, rename, rm, stat } from 'node:fs/promises';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { ROOT, run } from '../support/command.ts';

const CACHE = join(ROOT, 'node_modules/.cache/docgate-stubs');

export const CLIENT_ENV = {
  // Java and Mono read their arguments in the locale's charset.
  LC_ALL: 'C.UTF-8',
  // These programs end before the optimising compiler would pay off.
  JAVA_TOOL_OPTIONS: '-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -XX:-UsePerfData',
};

/** The files that change when an example's toolkit is upgraded. */
const TOOLS = {
  jaxws: ['/usr/bin/javac', '/usr/share/java/jaxws-tools.jar'],
  axis: ['/usr/bin/javac', '/usr/share/java/axis.jar'],
  gsoap: ['/usr/bin/g++', '/usr/bin/wsdl2h', '/usr/bin/soapcpp2'],
  mono: ['/usr/bin/mono', '/usr/bin/wsdl', '/usr/bin/mcs'],
};

export type Example = keyof typeof TOOLS;

/** The path of the example's program, made from `wsdl`. It calls the gateway that `GATEWAY_URL` names. */
export async function builtExample(example: Example, wsdl: string): Promise<string> {
  const folder = join(CACHE, `${example}-${await hashOfInputs(example, wsdl)}`);
  if (!existsSync(folder)) {
    await mkdir(CACHE, { recursive: true });
    const draft = await mkdtemp(join(CACHE, 'draft-'));
    try {
      await build(example, wsdl, draft);
      await rename(draft, folder);
    } catch (error) {
      // Another run of the tests may have built the same meanwhile.
      if (!existsSync(folder)) throw error;
    } finally {
      await rm(draft, { recursive: true, force: true });
    }
  }
  return join(folder, 'convert');
}

async function hashOfInputs(example: Example, wsdl: string): Promise<string> {
  // Every test gateway has another port.
  const hash = createHash('sha256').update(wsdl.replace(/location="[^"]*"/g, ''));
  const sources = join(ROOT, 'examples', example);
  for (const name of await readdir(sources)) hash.update(name).update(await readFile(join(sources, name)));
  for (const tool of TOOLS[example]) hash.update(String((await stat(tool)).mtimeMs));
  return hash.digest('hex').slice(0, 16);
}

async function build(example: Example, wsdl: string, folder: string): Promise<void> {
  const server = createServer((_request, response) => response.setHeader('Content-Type', 'text/xml').end(wsdl));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  try {
    const ran = await run('env', ['-C', folder, `${ROOT}examples/${example}/build.sh`, url], CLIENT_ENV);
    if (ran.code !== 0) throw new Error(`The ${example} example did not build:\n${ran.stdout}${ran.stderr}`);
  } finally {
    server.close();
  }
}
