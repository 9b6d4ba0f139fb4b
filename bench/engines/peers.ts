import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { program, type Contender } from '../compare.ts';
import { sized } from '../size.ts';

// Node.js compiles hot code over the first dozens of runs, and each converter has engines of its own to start.
const WARM_UPS = sized(20, 0);
// Chromium refuses to run as root with its sandbox.
export const CHROMIUM_FLAGS = ['--disable-gpu', ...(process.getuid?.() === 0 ? ['--no-sandbox'] : [])];
export const CHROMIUM = 'chromium-headless-shell';
// Debian's own, which has the module `uno`.
export const PYTHON = '/usr/bin/python3';

/** The path of a script that lies beside this file's source. */
export function script(name: string): string {
  return fileURLToPath(new URL(`../../engines/${name}`, import.meta.url));
}

export async function warmUp(...contenders: Contender[]): Promise<void> {
  for (const contender of contenders) {
    for (let count = 0; count < WARM_UPS; count++) await contender.run();
  }
}

/** The flag for a profile that is past its first start, after which LibreOffice would spend seconds on graphics tests. */
export function officeProfile(folder: string): string {
  if (!existsSync(folder)) {
    const item = '<item oor:path="/org.openoffice.Setup/Product"><prop oor:name="ooSetupLastVersion">';
    const settings = `<oor:items xmlns:oor="http://openoffice.org/2001/registry">${item}<value>999.0</value></prop></item></oor:items>`;
    mkdirSync(join(folder, 'user'), { recursive: true });
    writeFileSync(join(folder, 'user', 'registrymodifications.xcu'), settings);
  }
  return `-env:UserInstallation=${pathToFileURL(folder).href}`;
}

/** Writes the PDF beside the document. The profile is kept from run to run, as a user's would be. */
export function coldOffice(document: string): Promise<string> {
  const folder = dirname(document);
  const profile = officeProfile(join(folder, 'cold-profile'));
  return program('soffice', profile, '--headless', '--convert-to', 'pdf', '--outdir', folder, document);
}

export function coldChromium(page: string, output: string): Promise<string> {
  return program(
    CHROMIUM,
    ...CHROMIUM_FLAGS,
    '--no-pdf-header-footer',
    `--print-to-pdf=${output}`,
    pathToFileURL(page).href,
  );
}
