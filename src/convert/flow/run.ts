import { DocgateError } from '../../errors.ts';
import { rethrowMalformedPdf } from '../damage.ts';
import type { Supervisor } from '../engines/supervisor.ts';
import type { DossierPlan } from '../export/plan.ts';
import { toContent, withDescendants, type Part } from '../parts/part.ts';
import { toWarning, type Note } from '../parts/warnings.ts';
import { Workspace } from '../parts/workspace.ts';
import type { Converted, ConverterEvent, ProgressListener } from '../report.ts';
import type { StepContext } from '../steps/step.ts';
import { END, FAILED, nextAfter, routesOf } from '../templates/graph.ts';
import { planSteps, type PlannedStep } from '../templates/plan.ts';
import { templateFolders, type Parameters } from '../templates/template.ts';
import { closeLedger } from './close-ledger.ts';
import type { Conversion } from './conversion.ts';
import { writeResults } from './results.ts';
import { runStep, unchangedBy } from './run-step.ts';

// Above the usual limit on nesting, so that a loop that unpacks meets that limit first.
const DEFAULT_MAX_ROUNDS = 50;

/** No branch gets round a limit, or hides a fault of ours that another attempt may not meet. */
function canBranchOn(error: unknown): error is DocgateError {
  return error instanceof DocgateError && !['LIMIT_EXCEEDED', 'BUSY', 'INTERNAL'].includes(error.code);
}

/** Gives a function that takes back what a failed step has decided about the parts. */
function rememberFates({ inputs }: Workspace): () => void {
  const saved = withDescendants(inputs).map((part) => {
    const { fate, cover, firstPage, pages } = part;
    return { part, before: { fate, cover, firstPage, pages, children: [...part.children] } };
  });
  return (): void => {
    for (const { part, before } of saved) Object.assign(part, before);
  };
}

/** Runs a step and reports it. Where a failure has a branch, that starts with the parts as they were before. */
async function takeTurn(
  planned: PlannedStep,
  parts: Part[],
  hasBranch: boolean,
  context: Omit<StepContext, 'setOutcome'>,
  onEvent: (event: ConverterEvent) => void,
): Promise<{ parts: Part[]; outcome: string }> {
  if (!planned.run) return { parts, outcome: 'skipped' };
  const { id, step } = planned.node;
  const start = performance.now();
  const before = hasBranch ? await unchangedBy(planned, parts, context.workspace) : parts;
  const restoreFates = hasBranch ? rememberFates(context.workspace) : (): void => undefined;
  let outcome = 'completed';
  try {
    const stepContext: StepContext = { ...context, setOutcome: (word) => (outcome = word) };
    const after = await runStep(planned, parts, stepContext).catch(rethrowMalformedPdf);
    return { parts: after, outcome };
  } catch (error) {
    outcome = FAILED;
    if (!hasBranch || !canBranchOn(error)) throw error;
    const message = `Step ${id} failed, and the template went on without it: ${error.message}`;
    restoreFates();
    context.workspace.notes.push({ code: 'STEP_FAILED', message });
    return { parts: before, outcome };
  } finally {
    onEvent({ type: 'step', id, step, outcome, milliseconds: performance.now() - start });
  }
}

/** Binds the inputs of an export, and reports that like a step. Answers with the warnings that no result may show. */
async function bindFirst(
  plan: DossierPlan,
  parameters: Parameters,
  context: Omit<StepContext, 'setOutcome'>,
  onEvent: (event: ConverterEvent) => void,
): Promise<Note[]> {
  const start = performance.now();
  let outcome = FAILED;
  try {
    const { bind } = await import('../export/bind.ts');
    const withheld = await bind(plan, parameters, { ...context, setOutcome: () => undefined }).catch(
      rethrowMalformedPdf,
    );
    outcome = 'completed';
    return withheld;
  } finally {
    onEvent({ type: 'step', id: 'bind', step: 'bind', outcome, milliseconds: performance.now() - start });
  }
}

/** Runs a template's steps along its edges. The parts that are live at the end are the results. */
export async function runFlow(
  conversion: Conversion,
  engines: Supervisor,
  cores: () => number,
  onProgress: ProgressListener,
  onEvent: (event: ConverterEvent) => void,
): Promise<Converted> {
  const { template, parameters, dossier } = conversion;
  const { maxRounds = DEFAULT_MAX_ROUNDS } = template;
  const steps = planSteps(template, parameters);
  const routes = routesOf(template);
  engines.timeout = conversion.limits.engineTimeout;
  const workspace = new Workspace(
    conversion.workDir,
    conversion.limits,
    templateFolders(conversion.templatesDir),
    cores,
  );
  for (const { name, path } of conversion.inputs) await workspace.addInput(name, path);

  // Writing the results is the last stage. Binding counts for as much as all the others.
  const stages = steps.filter(({ run }) => run).length + 1;
  const binding = dossier ? stages : 0;
  let reported = 0;
  const report = (stagesDone: number): void => {
    const percent = Math.floor((100 * (binding + stagesDone)) / (binding + stages));
    if (percent > reported) onProgress((reported = percent));
  };

  const bindContext = { workspace, engines, progress: (share: number): void => report((share - 1) * binding) };
  const proof = parameters.proof ?? template.parameters.proof?.default ?? 'warn';
  const withheld = dossier ? await bindFirst(dossier, { ...parameters, proof }, bindContext, onEvent) : [];

  workspace.drawsCovers = steps.some(({ node, run }) => run && node.step === 'merge');
  let parts: Part[] = [...workspace.inputs];
  const rounds = new Map<string, number>();
  const done = new Set<string>();
  for (let planned = steps[0]; planned;) {
    const { id } = planned.node;
    const round = (rounds.get(id) ?? 0) + 1;
    rounds.set(id, round);
    if (round > maxRounds) {
      const message = `Step ${id} has run ${maxRounds} times, and its loop has not ended.`;
      throw new DocgateError('LIMIT_EXCEEDED', `${message} Send less, or raise maxRounds in template ${template.id}.`);
    }
    const progress = (share: number): void => report(done.size + (done.has(id) ? 0 : share));
    const hasBranch = nextAfter(routes, id, FAILED) !== undefined;
    const turn = await takeTurn(planned, parts, hasBranch, { workspace, engines, progress }, onEvent);
    parts = turn.parts;
    if (planned.run) report(done.add(id).size);
    const next = nextAfter(routes, id, turn.outcome);
    if (next === undefined) {
      const message = `Step ${id} ended with "${turn.outcome}", for which template ${template.id} has no edge.`;
      throw new DocgateError('INVALID_REQUEST', `${message} Add one, to a step or to "${END}".`);
    }
    planned = steps.find(({ node }) => node.id === next);
  }
  if (parts.length === 0) {
    throw new DocgateError('UNSUPPORTED_FORMAT', `Template ${template.id} made no result of these files. Use another.`);
  }
  const results = await writeResults(closeLedger(parts, workspace), workspace).catch(rethrowMalformedPdf);
  report(stages);
  return {
    results,
    contents: workspace.inputs.map(toContent),
    warnings: [...withheld, ...workspace.notes].map(toWarning),
  };
}
