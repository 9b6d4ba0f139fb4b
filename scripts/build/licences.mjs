import { readdir, readFile } from 'node:fs/promises';
import { dirname } from 'node:path';

const PACKAGE_FOLDER = /^.*node_modules\/(@[^/]+\/)?[^/]+/;

async function textsIn(folder) {
  const names = (await readdir(folder)).filter((name) => /^(licen[cs]e|notice)/i.test(name));
  return Promise.all(names.map((name) => readFile(`${folder}/${name}`, 'utf8')));
}

/** The licences of the packages that the console's bundle holds code or data of. They ask to go along with every copy. */
export async function licencesOf(inputs) {
  const sections = [];
  for (const root of new Set(inputs.flatMap((input) => PACKAGE_FOLDER.exec(input)?.[0] ?? []).sort())) {
    const { name, version, license } = JSON.parse(await readFile(`${root}/package.json`, 'utf8'));
    const folders = new Set([root, ...inputs.filter((input) => input.startsWith(`${root}/`)).map(dirname)]);
    const texts = (await Promise.all([...folders].map(textsIn))).flat();
    sections.push([`${name} ${version} (${license})`, ...new Set(texts)].join('\n\n'));
  }
  return sections.join(`\n${'='.repeat(80)}\n\n`);
}
