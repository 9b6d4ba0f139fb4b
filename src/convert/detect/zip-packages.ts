// Tells an archive from a document or program that is packed as a ZIP: Open Packaging Conventions (ECMA-376, part 2),
// packages with a `mimetype` entry (OpenDocument 1.3, part 2; EPUB's OCF), and others by the entries they must have.
import { decodeUnicode, encodingByFirstCharacter } from './byte-order.ts';
import { ODF, OOXML, ZIP } from './names.ts';
import { readZipDirectory, readZipEntry, type ReadAt } from './zip.ts';

const XPS = 'application/vnd.ms-xpsdocument';
const EPUB = 'application/epub+zip';
const JAR = 'application/java-archive';
const IWORK = 'application/vnd.apple.iwork';

const OOXML_MAIN_PART =
  /ContentType\s*=\s*["']\s*(application\/vnd\.(?:openxmlformats-officedocument|ms-)[\w.-]+?)\.main(?:\+xml)?\s*["']/i;
const MACRO_TYPE = /^application\/vnd\.ms-(word|excel|powerpoint)\./;
const PACKAGE_TYPE = /^(application\/[\w.+-]{1,100}|image\/openraster)$/;
// Signature containers declare a type too, but what they hold is the sender's own files.
const SIGNATURE_CONTAINER = /^application\/vnd\.(etsi\.asic|bdoc|lt\.archyvai)/;
const ODF_IN_MANIFEST = /["'](application\/vnd\.(?:oasis\.opendocument|sun\.xml)\.[a-z.-]+)["']/;

/** A package has an entry for each of the patterns. The first line that fits wins. */
const BY_ENTRIES: [mediaType: string, ...entries: RegExp[]][] = [
  [`${OOXML}.wordprocessingml.document`, /^_rels\/\.rels$/, /^word\/document\d*\.xml$/],
  [`${OOXML}.spreadsheetml.sheet`, /^_rels\/\.rels$/, /^xl\/workbook\.xml$/],
  [`${OOXML}.presentationml.presentation`, /^_rels\/\.rels$/, /^ppt\/presentation\.xml$/],
  [XPS, /^_rels\/\.rels/, /\.(fdseq|fpage)(\/|$)/],
  ['application/x-opc+zip', /^_rels\/\.rels/, /^\[content_types\]\.xml/],
  [EPUB, /^meta-inf\/container\.xml$/, /\.opf$/],
  ['application/vnd.android.package-archive', /^androidmanifest\.xml$/, /^(classes\.dex|resources\.arsc)$/],
  [JAR, /^meta-inf\/manifest\.mf$/, /\.class$/],
  [IWORK, /^index\/document\.iwa$/],
  [IWORK, /^(index\.zip|index\.(xml|apxl)(\.gz)?)$/, /^(quicklook\/|(metadata\/)?buildversionhistory\.plist$)/],
];

/** Packages that nothing inside tells from an archive, or from each other. */
const BY_EXTENSION: Record<string, string> = {
  '.ear': JAR,
  '.jar': JAR,
  '.key': 'application/vnd.apple.keynote',
  '.kmz': 'application/vnd.google-earth.kmz',
  '.numbers': 'application/vnd.apple.numbers',
  '.pages': 'application/vnd.apple.pages',
  '.war': JAR,
  '.xmind': 'application/vnd.xmind.workbook',
};

/** Undefined where the package has no such entry. */
type ReadText = (name: string) => Promise<string | undefined>;

function withoutXmlEscapes(xml: string): string {
  return xml
    .replace(/<!--[^]*?(-->|$)/g, '')
    .replace(/&#(x[\da-f]{1,4}|\d{1,4});/gi, (_, code: string) => String.fromCharCode(Number(`0${code}`)));
}

async function typeOfMainPart(readText: ReadText): Promise<string | undefined> {
  const contentTypes = withoutXmlEscapes((await readText('[content_types].xml')) ?? '');
  const type = OOXML_MAIN_PART.exec(contentTypes)?.[1]?.toLowerCase();
  if (!type) return /xps-fixeddocumentsequence/i.test(contentTypes) ? XPS : undefined;
  if (MACRO_TYPE.test(type)) return `${type.replace('macroenabledtemplate', 'macroenabled')}.12`;
  return type.startsWith(OOXML) ? type : type.replace(/^(application\/vnd\.ms-\w+).*/, '$1');
}

async function declaredType(names: string[], readText: ReadText): Promise<string | undefined> {
  const declared = (await readText('mimetype'))?.trim() ?? '';
  if (PACKAGE_TYPE.test(declared)) {
    if (declared.startsWith(ODF) || declared === EPUB) return declared;
    // Only a vendor's own type counts: an archive may hold a file of this name that says "application/pdf".
    const isVendorType = /\/(vnd\.|x-|openraster)|\+zip$/.test(declared) && !SIGNATURE_CONTAINER.test(declared);
    if (isVendorType && names[0] === 'mimetype') return declared;
  }
  // The entry is optional in OpenDocument.
  if (!names.includes('content.xml')) return undefined;
  return ODF_IN_MANIFEST.exec((await readText('meta-inf/manifest.xml')) ?? '')?.[1];
}

function typeByEntries(names: string[]): string | undefined {
  const hasEntry = (pattern: RegExp): boolean => names.some((name) => pattern.test(name));
  return BY_ENTRIES.find(([, ...entries]) => entries.every(hasEntry))?.[0];
}

/** Goes by the directory, which lists the file's own entries and not those of a document stored in it. */
export async function zipType(read: ReadAt, size: number, extension: string): Promise<string> {
  const directory = await readZipDirectory(read, size);
  const names = [...directory.keys()];
  const readText: ReadText = async (name) => {
    const entry = directory.get(name);
    if (!entry) return undefined;
    const bytes = await readZipEntry(read, entry);
    return decodeUnicode(bytes, encodingByFirstCharacter(bytes));
  };
  const found = (await typeOfMainPart(readText)) ?? (await declaredType(names, readText)) ?? typeByEntries(names);
  if (found && found !== IWORK) return found;
  return BY_EXTENSION[extension] ?? found ?? ZIP;
}

/** OpenDocument puts its type first, where it shows even in a file that is cut off. */
export function zipTypeFromHead(head: Buffer): string | undefined {
  return /^mimetype(application\/vnd\.oasis\.opendocument\.[a-z-]+)/.exec(head.toString('latin1', 30, 130))?.[1];
}
