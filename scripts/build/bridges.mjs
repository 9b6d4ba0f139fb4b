// These packages come as hundreds of small files in two forms, and Node loads the CommonJS form in about half the time.
import { createRequire } from 'node:module';

const REQUIRED = ['kysely', 'pdf-lib'];

/** The module that stands in for a package, if it has one. */
export function bridgePath(name) {
  return REQUIRED.includes(name) ? `dist/required/${name}.js` : undefined;
}

/** A module that requires the installed package, and passes its exports on. */
function bridge(name) {
  const exported = Object.keys(createRequire(import.meta.url)(name)).filter((key) => key !== 'default');
  const lines = [
    'import { createRequire } from "node:module";',
    `export const { ${exported.join(', ')} } = createRequire(import.meta.url)("${name}");`,
  ];
  return { path: bridgePath(name), contents: Buffer.from(`${lines.join('\n')}\n`) };
}

export function bridges() {
  return REQUIRED.map(bridge);
}
