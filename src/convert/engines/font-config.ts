import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { packageFile } from '../../package-files.ts';

// fontconfig looks for this name in its own folders.
const SYSTEM_CONFIG = 'fonts.conf';

function include(path: string): string {
  return `<include>${path.replaceAll('&', '&amp;').replaceAll('<', '&lt;')}</include>`;
}

/**
 * Writes an engine's fontconfig file: docgate's stand-ins, then the configuration that it would have had anyway.
 * The font folders and their caches stay the same, so nothing is scanned anew. Answers with the file's path.
 */
export function writeFontConfig(folder: string): string {
  const path = join(folder, 'docgate-fonts.conf');
  const included = [packageFile('engines/fonts/stand-ins.conf'), process.env.FONTCONFIG_FILE || SYSTEM_CONFIG];
  writeFileSync(path, `<?xml version="1.0"?>\n<fontconfig>${included.map(include).join('')}</fontconfig>\n`);
  return path;
}
