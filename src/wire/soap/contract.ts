import { readFileSync } from 'node:fs';
import { packageFile } from '../../package-files.ts';

export function schemaText(): string {
  return readFileSync(packageFile('wsdl/docgate.xsd'), 'utf8');
}

/** The WSDL with its schema written in: clients then need one download, and old ones follow no includes. */
export function wsdlText(name: 'docgate' | 'callback'): string {
  const schema = schemaText();
  return readFileSync(packageFile(`wsdl/${name}.wsdl`), 'utf8').replace(/<xs:schema[^]*<\/xs:schema>/, () =>
    schema.slice(schema.indexOf('<xs:schema')),
  );
}
