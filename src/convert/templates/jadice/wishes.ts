// What a workflow asks of one job, once its variables have their values.
import { DocgateError } from '../../../errors.ts';
import type { Parameters, StepCall, Template } from '../template.ts';
import { JOB_PROPERTIES, NODE_CLASSES, roleOf, type Property, type Wishes } from './nodes.ts';
import { fillIn, variablesIn, type Workflow, type WorkflowNode } from './workflow.ts';

/** One property as the template writes it. */
export interface Setting {
  /** Unset for a property of the job itself. */
  node?: WorkflowNode;
  name: string;
  text: string;
  property: Property;
}

/** The known properties of the job, then of each node in its order. */
export function settingsOf({ properties, nodes }: Workflow): Setting[] {
  return [undefined, ...nodes].flatMap((node) => {
    const known = node ? NODE_CLASSES.get(node.class)?.properties : JOB_PROPERTIES;
    return Object.entries(node?.properties ?? properties).flatMap(([name, text]) => {
      const property = known?.get(name);
      return property ? [{ node, name, text, property }] : [];
    });
  });
}

export function nameOf({ node, name }: Pick<Setting, 'node' | 'name'>): string {
  return `"${name}" of ${node ? `node "${node.id}"` : 'the job'}`;
}

/** Why docgate does not serve this value here, if it does not. */
export function refusalOf(setting: Setting, value: string, { nodes }: Workflow): string | undefined {
  const { node, property } = setting;
  const wishes = property.read(value);
  if (!wishes) return `The property ${nameOf(setting)} cannot be "${value}". It must be ${property.expected}.`;
  if (!wishes.tiff || !node) return undefined;
  const later = nodes.slice(nodes.indexOf(node) + 1);
  const next = later.find((other) => roleOf(other) !== 'output' && roleOf(other) !== 'inspects');
  return next && `The property ${nameOf(setting)} asks for TIFF, on which node "${next.id}" cannot work.`;
}

function wishesOf(template: Template, workflow: Workflow, parameters: Parameters): Wishes {
  const refuse = (cause: string): DocgateError =>
    new DocgateError('INVALID_REQUEST', `Template ${template.id}: ${cause}`);
  const valueOf = (name: string): string | undefined =>
    (Object.hasOwn(parameters, name) ? parameters[name] : template.parameters[name]?.default)?.toString();
  let all: Wishes = {};
  for (const setting of settingsOf(workflow)) {
    const variables = variablesIn(setting.text);
    const value = fillIn(setting.text, valueOf);
    if (value === undefined) {
      const unset = variables.find(({ name, preset }) => (valueOf(name) ?? preset) === undefined);
      throw refuse(`The variable "${unset?.name}" has no default. Give it as a parameter.`);
    }
    const refusal = refusalOf(setting, value, workflow);
    if (refusal) throw refuse(`${refusal} It comes from "${variables.map(({ name }) => name).join('" and "')}".`);
    const wishes = setting.property.read(value);
    // Of two limits, the lower one holds whatever their order.
    const maxDpi = Math.min(all.maxDpi ?? Infinity, wishes?.maxDpi ?? Infinity);
    all = { ...all, ...wishes, ...(Number.isFinite(maxDpi) ? { maxDpi } : {}) };
  }
  return all;
}

/** The template with the options and conditions that its workflow gives its steps. Throws for a value not served. */
export function withWishes(template: Template, parameters: Parameters): Template {
  if (!template.workflow) return template;
  const { tiff = false, conformance, ...renderOptions } = wishesOf(template, template.workflow, parameters);
  const changes: Record<string, Partial<StepCall>> = {
    render: { with: renderOptions },
    pdfa: { if: conformance !== undefined && !tiff, with: { conformance } },
    tiff: { if: tiff },
  };
  // Steps that an heir has added come after the workflow's, and stay as they are.
  const steps = template.steps.map((call, index) =>
    index < (template.workflowSteps ?? 0) ? { ...call, ...changes[call.step] } : call,
  );
  return { ...template, steps };
}
