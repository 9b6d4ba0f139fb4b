import { fileURLToPath } from 'node:url';

/** The path of something shipped with the package, such as `templates` or `wsdl/docgate.wsdl`. */
export function packageFile(relativePath: string): string {
  return fileURLToPath(new URL(`../${relativePath}`, import.meta.url));
}
