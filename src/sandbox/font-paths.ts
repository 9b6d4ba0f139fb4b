// Finds what fontconfig will read, from the dir, cachedir and include elements of its files (fonts-conf(5)).
// Asking fontconfig itself would take a process, and ten times as long.
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { delimiter, dirname, join, resolve } from 'node:path';

const COMMENT = /<!--.*?-->/gs;
const PATH_ELEMENT = /<(dir|cachedir|include)\b([^>]*)>([^<]+)</g;
const XDG_FOLDERS: Record<string, string> = { dir: '.local/share', cachedir: '.cache', include: '.config' };
const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

function configFolders(): string[] {
  return [...(process.env.FONTCONFIG_PATH ?? '').split(delimiter).filter(Boolean), '/etc/fonts'];
}

function pathsNamed([, element = '', attributes = '', text = '']: string[], file: string): string[] {
  const { HOME } = process.env;
  const path = text.trim().replace(/&(\w+);/g, (entity, name: string) => ENTITIES[name] ?? entity);
  if (attributes.includes('xdg')) return HOME ? [join(HOME, XDG_FOLDERS[element] ?? '', path)] : [];
  if (path.startsWith('~')) return HOME ? [join(HOME, path.slice(1))] : [];
  if (element === 'include') return [dirname(file), ...configFolders()].map((folder) => resolve(folder, path));
  return [attributes.includes('relative') ? resolve(dirname(file), path) : resolve(path)];
}

/** The configuration files, font folders and caches. */
export function fontPaths(): string[] {
  const paths = new Set<string>();
  const configs = new Set(
    configFolders().map((folder) => resolve(folder, process.env.FONTCONFIG_FILE || 'fonts.conf')),
  );
  for (const config of configs) {
    try {
      const found = statSync(config, { throwIfNoEntry: false });
      if (!found) continue;
      paths.add(config);
      if (found.isDirectory()) {
        for (const name of readdirSync(config)) if (name.endsWith('.conf')) configs.add(join(config, name));
        continue;
      }
      for (const match of readFileSync(config, 'utf8').replace(COMMENT, '').matchAll(PATH_ELEMENT)) {
        const into = match[1] === 'include' ? configs : paths;
        for (const path of pathsNamed(match, config)) into.add(path);
      }
    } catch {
      // fontconfig passes over what it cannot read, too.
    }
  }
  return [...paths];
}
