// The node classes and properties of jadice server that docgate serves, and what each value asks of a job.
// Whatever is not listed here is refused: a property that was passed over would change the result in silence.

/** What the properties of a chain ask for. */
export interface Wishes {
  tiff?: boolean;
  conformance?: string;
  maxDpi?: number;
  onUnconvertible?: string;
}

export interface Property {
  /** Ends the sentence "It must be ...". */
  expected: string;
  /** Set where only these values are served. */
  values?: string[];
  /** All that its values can ask for. */
  decides: (keyof Wishes)[];
  /** Set where jadice server's default is not known, so that docgate would have to guess. */
  required?: boolean;
  /** Gives nothing for a value that is not served. */
  read(value: string): Wishes | undefined;
}

export interface NodeClass {
  /** `inspects` changes no file, `unpacks` gives files that are not converted yet, and `joins` makes one PDF of all. */
  role: 'input' | 'output' | 'inspects' | 'unpacks' | 'converts' | 'joins';
  properties: ReadonlyMap<string, Property>;
}

export const PACKAGE = 'com.levigo.jadice.server.';

function choice(wishesByValue: Record<string, Wishes>): Property {
  const table = new Map(Object.entries(wishesByValue));
  const values = [...table.keys()];
  return {
    expected: values.map((value) => `"${value}"`).join(' or '),
    values,
    decides: [...table.values()].flatMap((wishes) => Object.keys(wishes) as (keyof Wishes)[]),
    read: (value): Wishes | undefined => table.get(value),
  };
}

/** The values that ask for what docgate does anyway. */
function only(...values: string[]): Property {
  return choice(Object.fromEntries(values.map((value) => [value, {}])));
}

function required(property: Property): Property {
  return { ...property, required: true };
}

/** docgate's own limits apply instead. */
const timeout: Property = {
  expected: 'a whole number',
  decides: [],
  read: (value): Wishes | undefined => (/^-?\d+$/.test(value) ? {} : undefined),
};

const maxResolution: Property = {
  expected: 'a whole number from 30 to 2400',
  decides: ['maxDpi'],
  read(value): Wishes | undefined {
    const maxDpi = Number(value);
    return /^\d+$/.test(value) && maxDpi >= 30 && maxDpi <= 2400 ? { maxDpi } : undefined;
  },
};

const pdfOrTiff = choice({ 'application/pdf': {}, 'image/tiff': { tiff: true } });
const officeTarget = choice({ 'application/pdf': {}, 'application/pdf;version=A-1': { conformance: '1b' } });
const MAIL_SCRIPTS = ['EmailConversion.groovy', 'EmailConversionViaMSOffice.groovy'].flatMap((script) => [
  `resource:email-conversion/${script}`,
  `resource:/email-conversion/${script}`,
]);

function node(name: string, role: NodeClass['role'], properties: Record<string, Property> = {}): [string, NodeClass] {
  return [PACKAGE + name, { role, properties: new Map(Object.entries({ ...properties, timeout })) }];
}

export const JOB_PROPERTIES: ReadonlyMap<string, Property> = new Map([['PROPERTY_KEY_COMMUNICATION_TIMEOUT', timeout]]);

export const NODE_CLASSES: ReadonlyMap<string, NodeClass> = new Map([
  node('nodes.StreamInputNode', 'input'),
  node('nodes.StreamOutputNode', 'output'),
  node('nodes.DynamicPipelineNode', 'converts', {
    rulesetName: only('default'),
    ruleset: only('resource:/dynamic-pipeline-rules/default.xml', 'resource:/dynamic-pipeline-rules/msoffice.xml'),
    targetMimeType: pdfOrTiff,
  }),
  node('nodes.ScriptNode', 'converts', {
    script: required(only(...MAIL_SCRIPTS)),
    'parameters.allowExternalHTTPResolution': only('false'),
    'parameters.preferPlainTextBody': only('false'),
    'parameters.showAllAlternativeBody': only('false'),
    'parameters.unhandledAttachmentAction': choice({
      failure: { onUnconvertible: 'fail' },
      warning: { onUnconvertible: 'embed' },
    }),
  }),
  node('javamail.MessageRFC822Node', 'unpacks'),
  node('javamail.TNEFNode', 'unpacks', { inputFormat: only('MSG', 'TNEF') }),
  node('pdf.PDFMergeNode', 'joins'),
  node('pdf.PDFImageOptimizationNode', 'converts', {
    maxResolution: required(maxResolution),
    // The quality at which `maxDpi` writes JPEG.
    JPEGQuality: only('0.8', '0.80'),
  }),
  node('documentplatform.ReshapeNode', 'converts', {
    targetMimeType: required(pdfOrTiff),
    conformance: choice({
      PDFA1b: { conformance: '1b' },
      PDFA2b: { conformance: '2b' },
      PDFA3b: { conformance: '3b' },
    }),
    outputMode: only('JOINED'),
  }),
  node('documentplatform.StreamAnalysisNode', 'inspects'),
  node('libreoffice.server.LibreOfficeConversionNode', 'converts', { targetMimeType: only('application/pdf') }),
  node('html.HTMLRendererNode', 'converts'),
  node('msoffice.MSWordNode', 'converts', { targetMimeType: officeTarget }),
  node('msoffice.MSPowerpointNode', 'converts', { targetMimeType: officeTarget }),
  node('msoffice.MSVisioNode', 'converts', { targetMimeType: officeTarget }),
  node('msoffice.MSExcelNode', 'converts', { targetMimeType: only('application/pdf') }),
  node('msoffice.MSOutlookNode', 'unpacks'),
]);

export function roleOf(node: { class: string }): NodeClass['role'] | undefined {
  return NODE_CLASSES.get(node.class)?.role;
}
