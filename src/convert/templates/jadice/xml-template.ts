// Makes a docgate template of a jadice server job template. Nodes do not become steps one by one: every chain that
// converts runs the steps of `x2pdf`, then `pdfa` or `tiff` if it asks for them. `wishes.ts` sets these for each job.
import { findStep } from '../../steps/registry.ts';
import type { ParameterDeclaration, StepCall, Template } from '../template.ts';
import { roleOf, type Wishes } from './nodes.ts';
import { readWorkflow } from './read-workflow.ts';
import { nameOf, settingsOf, type Setting } from './wishes.ts';
import { isOneVariable, variablesIn, type Workflow } from './workflow.ts';

type Declarations = Record<string, ParameterDeclaration>;

/** The steps that take a parameter for the option of the same name. */
const STEPS_WITH_PARAMETERS = ['unpack', 'render'];

function converts({ nodes }: Workflow): boolean {
  return nodes.some((node) => roleOf(node) === 'converts' || roleOf(node) === 'joins');
}

function joins({ nodes }: Workflow): boolean {
  return nodes.some((node) => roleOf(node) === 'joins' || 'outputMode' in node.properties);
}

/** The settings that ask for this wish, or may do so with some value of a variable. */
function asking(workflow: Workflow, wish: keyof Wishes): Setting[] {
  return settingsOf(workflow).filter(({ text, property }) =>
    variablesIn(text).length > 0 ? property.decides.includes(wish) : property.read(text)?.[wish] !== undefined,
  );
}

/** The options of `render` that the workflow sets, and that a job therefore cannot set by docgate's name. */
function decidedBy(workflow: Workflow): string[] {
  return (['maxDpi', 'onUnconvertible'] as const).filter((wish) => asking(workflow, wish).length > 0);
}

function inheritedParameters(workflow: Workflow, base: Template): Declarations {
  if (!converts(workflow)) return {};
  const decided = decidedBy(workflow);
  const open = Object.entries(base.parameters).filter(([name]) => !decided.includes(name));
  return Object.fromEntries(
    open.map(([name, declared]) => [name, name === 'merge' ? { ...declared, default: joins(workflow) } : declared]),
  );
}

function reservedNames(workflow: Workflow, base: Template): string[] {
  const options = STEPS_WITH_PARAMETERS.flatMap((step) => findStep(step).optionNames);
  const decided = decidedBy(workflow);
  return [...Object.keys(base.parameters), ...options].filter((name) => !decided.includes(name));
}

function declareVariables(workflow: Workflow): Declarations {
  const uses = settingsOf(workflow).flatMap((setting) => variablesIn(setting.text).map((use) => ({ ...use, setting })));
  const declarations: Declarations = {};
  for (const { name, preset, setting } of uses) {
    const all = uses.filter((use) => use.name === name);
    const description = `Sets ${all.map((use) => nameOf(use.setting)).join(', ')}.`;
    // Where the uses differ, each keeps its own default.
    const hasOneDefault = preset !== undefined && all.every((use) => use.preset === preset);
    const options = all.length === 1 && isOneVariable(setting.text) ? setting.property.values : undefined;
    declarations[name] = { type: 'string', description, default: hasOneDefault ? preset.trim() : undefined, options };
  }
  return declarations;
}

/** The step, if the workflow may ask for it. Its `if` only shows which variable decides that. */
function stepFor(workflow: Workflow, wish: keyof Wishes, call: StepCall): StepCall[] {
  const [setting] = asking(workflow, wish);
  if (!setting) return [];
  const [variable] = variablesIn(setting.text);
  return [variable ? { ...call, if: `\${${variable.name}}` } : call];
}

function stepsOf(workflow: Workflow, base: Template): StepCall[] {
  if (!converts(workflow)) return [{ step: 'detect', with: {} }];
  return [
    ...base.steps,
    ...stepFor(workflow, 'conformance', { step: 'pdfa', with: {} }),
    // Black and white would drop colours that nobody asked to drop.
    ...stepFor(workflow, 'tiff', { step: 'tiff', with: { colour: true } }),
  ];
}

/** `base` is the built-in `x2pdf`. Throws a `TemplateError` with all faults. */
export function readXmlTemplate(id: string, file: string, source: string, base: Template): Template {
  const workflow = readWorkflow(file, source, (read) => reservedNames(read, base));
  const classes = workflow.nodes.map((node) => node.class.split('.').at(-1));
  const steps = stepsOf(workflow, base);
  return {
    id,
    name: workflow.type || id,
    description: `A job template of jadice server: ${classes.join(', ')}.`,
    enabled: true,
    parameters: { ...declareVariables(workflow), ...inheritedParameters(workflow, base) },
    steps,
    workflow,
    workflowSteps: steps.length,
    source,
  };
}
