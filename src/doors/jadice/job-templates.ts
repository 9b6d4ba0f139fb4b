// Finds the docgate template behind a job template of jadice server, for REST and SOAP alike.
import type { Template, Templates } from '../../jobs/index.ts';

type Workflow = NonNullable<Template['workflow']>;
export type JobNode = Workflow['nodes'][number];

export interface JobGraph extends Workflow {
  connections: { from: string; to: string }[];
}

export interface JobTemplate {
  template: Template;
  /** Its properties are as the template writes them, with their variables. */
  graph: JobGraph;
  inputNodeId: string;
  outputNodeId: string;
}

export interface ResolvedJobTemplate extends Omit<JobTemplate, 'template'> {
  /** The id of the docgate template to submit. */
  template: string;
  parameters: Record<string, unknown>;
}

const SUFFIX = '.xml';
const PACKAGE = 'com.levigo.jadice.server.';
/** jadice server ships it. Its text is not public, so it is served as the chain that has one converting node. */
const ONE_NODE = 'one-node';
/** The built-in templates that `x2tiff` equals but for its last step. */
const PDF_TEMPLATES = ['x2pdf', 'mail2pdf'];

/** What clients pass to jadice server's own templates, with the values that ask for what docgate does anyway. */
const IDLE_PROPERTIES = [
  /^(communication_)?timeout=\d+$/,
  /^rulesetName=default$/,
  /^targetMimeType=application\/pdf$/,
  /^(preferPlainTextBody|showAllAlternativeBody|allowExternalHTTPResolution)=false$/,
];

function node(id: string, name: string, properties: Record<string, string> = {}): JobNode {
  return { class: PACKAGE + name, id, properties };
}

/** The graph that is shown for a template in YAML. The ids of its ends are those of jadice server's `x2pdf.xml`. */
function standInWorkflow({ id }: Template): Workflow {
  const timeout = '${timeout:6000}';
  const pipeline = node('node1', 'nodes.DynamicPipelineNode', {
    rulesetName: '${rulesetName:default}',
    targetMimeType: id === 'x2tiff' ? 'image/tiff' : '${targetMimeType:application/pdf}',
    timeout,
  });
  return {
    type: id,
    properties: { PROPERTY_KEY_COMMUNICATION_TIMEOUT: '${communication_timeout:22000}' },
    nodes: [
      node('node0', 'nodes.StreamInputNode', { timeout }),
      pipeline,
      node('node2', 'nodes.StreamOutputNode', { timeout }),
    ],
  };
}

/** The node graph of any template. */
export function describeJobTemplate(template: Template): JobTemplate {
  const workflow = template.workflow ?? standInWorkflow(template);
  const ids = workflow.nodes.map(({ id }) => id);
  const connections = ids.slice(1).map((to, index) => ({ from: ids[index] ?? '', to }));
  return { template, graph: { ...workflow, connections }, inputNodeId: ids[0] ?? '', outputNodeId: ids.at(-1) ?? '' };
}

/** Only the file's name counts. It is looked up among the templates, and never opened as a path or URL. */
function idIn(location: string): string {
  const name =
    location
      .trim()
      .split(/[:/\\]/)
      .at(-1) ?? '';
  return name.replace(/\.xml$/i, '');
}

function isIdle(setting: string, { workflow, steps }: Template): boolean {
  // A chain that can end in TIFF would leave a wish for PDF unmet.
  if (workflow && setting.startsWith('targetMimeType=') && steps.some(({ step }) => step === 'tiff')) return false;
  return IDLE_PROPERTIES.some((idle) => idle.test(setting));
}

/** The names of all job templates, such as `x2pdf.xml`. */
export async function listJobTemplates(templates: Templates): Promise<string[]> {
  const ids = new Set((await templates.list()).map(({ id }) => id));
  if (ids.has('x2pdf') && !(await templates.has(ONE_NODE))) ids.add(ONE_NODE);
  return [...ids].sort((a, b) => a.localeCompare(b)).map((id) => id + SUFFIX);
}

/** Takes `resource:/jobtemplates/x2pdf.xml`, `x2pdf.xml` or `x2pdf`. Throws `UNKNOWN_TEMPLATE`. */
export async function findJobTemplate(templates: Templates, location: string): Promise<JobTemplate> {
  const id = idIn(location);
  const isStandIn = id === ONE_NODE && !(await templates.has(id));
  return describeJobTemplate(await templates.get(isStandIn ? 'x2pdf' : id));
}

/**
 * What to submit for a template's location and a request's properties. A property that docgate cannot serve is passed
 * on as a parameter, so that submitting the job refuses it by name.
 */
export async function resolveJobTemplate(
  templates: Templates,
  location: string,
  properties: Record<string, unknown> = {},
): Promise<ResolvedJobTemplate> {
  const { template, ...nodes } = await findJobTemplate(templates, location);
  const declares = (name: string): boolean => Object.hasOwn(template.parameters, name);
  // An operator's own x2pdf may do more than x2tiff, which would then be left undone.
  const hasTiffTwin = template.builtIn === true && PDF_TEMPLATES.includes(template.id);
  const given: [string, unknown][] = [];
  const implied: Record<string, unknown> = {};
  let id = template.id;
  for (const [name, value] of Object.entries(properties)) {
    // Clients write `dp.` before the properties of the dynamic pipeline.
    const setting = `${name.replace(/^dp\./, '')}=${String(value).trim()}`;
    if (declares(name)) {
      given.push([name, value]);
    } else if (setting === 'targetMimeType=image/tiff' && (hasTiffTwin || template.id === 'x2tiff')) {
      id = 'x2tiff';
      // Black and white would drop colours that nobody asked to drop.
      if (hasTiffTwin) implied.colour = true;
    } else if (setting === 'unhandledAttachmentAction=failure' && declares('onUnconvertible')) {
      implied.onUnconvertible = 'fail';
    } else if (!isIdle(setting, template)) {
      given.push([name, value]);
    }
  }
  return { ...nodes, template: id, parameters: { ...implied, ...Object.fromEntries(given) } };
}
