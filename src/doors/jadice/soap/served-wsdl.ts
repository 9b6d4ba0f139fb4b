import { readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { DocgateError, messageOf } from '../../../errors.ts';
import { escapeMarkup } from '../../../markup.ts';
import { packageFile } from '../../../package-files.ts';
import { encodingOf } from '../../../wire/charset.ts';
import { readXmlTree } from '../../../xml-tree.ts';

/** Gives the document that a request's URL asks for. */
type Describe = (url: string) => string;

// Each takes a tag up to the attribute's name, and then the attribute's quoted value.
const ADDRESS = /(<(?:[\w.-]+:)?address\s(?:[^>]*\s)?location\s*=\s*)("[^"]*"|'[^']*')/g;
const IMPORT = /(<(?:[\w.-]+:)?(?:import|include)\s(?:[^>]*\s)?(?:schemaL|l)ocation\s*=\s*)("[^"]*"|'[^']*')/g;
const COMMENT = /<!--[^]*?-->/g;
const DECLARED_ENCODING = /^(<\?xml[^>]*\sencoding\s*=\s*)("[^"]*"|'[^']*')/;
const URL_SCHEME = /^[a-z][\w+.-]*:/i;

function withValue(tagStart: string, value: string): string {
  return `${tagStart}"${escapeMarkup(value)}"`;
}

function withAddress(wsdl: string, address: string): string {
  return wsdl.replace(ADDRESS, (_all, tagStart: string) => withValue(tagStart, address));
}

/** As text that is right to send in UTF-8. */
function readXmlFile(path: string): string {
  const bytes = readFileSync(path);
  const text = new TextDecoder(encodingOf(bytes, undefined)).decode(bytes).trimStart();
  readXmlTree(text);
  return text.replace(DECLARED_ENCODING, '$1"UTF-8"').replace(COMMENT, '');
}

/** The WSDL, and after it the files that it imports. They name each other by `?xsd=` and their place in this list. */
function readWithImports(wsdlPath: string, address: string): string[] {
  const paths = [resolve(wsdlPath)];
  const texts: string[] = [];
  // The list grows while it is read.
  for (const path of paths) {
    const text = readXmlFile(path).replace(IMPORT, (all, tagStart: string, quoted: string) => {
      const location = quoted.slice(1, -1);
      if (/\?(wsdl|xsd)\b/i.test(location)) {
        throw new Error(`it imports ${location} from a server. Save that file beside it, and import it by its name`);
      }
      if (URL_SCHEME.test(location)) return all;
      const imported = resolve(dirname(path), location);
      if (!paths.includes(imported)) paths.push(imported);
      return withValue(tagStart, `${address}?xsd=${paths.indexOf(imported)}`);
    });
    texts.push(text);
  }
  if (!texts.some((text) => text.match(ADDRESS))) throw new Error('it has no port with an address');
  return texts.map((text) => withAddress(text, address));
}

function customersWsdl(path: string, address: string): Describe {
  let texts: string[];
  try {
    texts = readWithImports(path, address);
  } catch (error) {
    throw new DocgateError('INVALID_REQUEST', `DOCGATE_JADICE_WSDL (${path}) cannot be served: ${messageOf(error)}`);
  }
  return (url) => {
    const place = /[?&]xsd=([^&]*)/i.exec(url)?.[1] ?? '0';
    const text = texts[Number(place)];
    if (text === undefined) throw new DocgateError('NOT_FOUND', `The WSDL imports no "${place}". Start at ?wsdl.`);
    return text;
  };
}

function ourWsdl(address: string): Describe {
  return (url) => {
    const wsdl = withAddress(readFileSync(packageFile('wsdl/jadice.wsdl'), 'utf8'), address);
    const qualified = /[?&]wsdl=5\.8(&|$)/i.test(url);
    return qualified ? wsdl.replace('elementFormDefault="unqualified"', 'elementFormDefault="qualified"') : wsdl;
  };
}

/** A customer's copy is read now, so that a wrong one stops the start. */
export function loadDescription(customersPath: string | undefined, address: string): Describe {
  return customersPath === undefined ? ourWsdl(address) : customersWsdl(customersPath, address);
}
