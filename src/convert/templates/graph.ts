import { fits } from '../steps/wildcard.ts';
import { wholeReference } from './parameters.ts';
import type { Edge, StepCall, TemplateFile } from './template.ts';

export const END = 'end';
export const FAILED = 'failed';

type Flow = Pick<TemplateFile, 'steps' | 'edges'>;
export type Node = StepCall & { id: string };

export interface Graph {
  /** The first is the start. `if` names the parameter without which a step is passed over. */
  nodes: { id: string; step: string; if?: string }[];
  /** Between nodes only: an outcome that ends the flow has no edge. */
  edges: Edge[];
}

/** The steps as listed, each with an id: its own, or the step's name, numbered from the second use on. */
export function nodesOf({ steps }: Flow): Node[] {
  const taken = new Set<string>();
  return steps.map((call) => {
    let id = call.id ?? call.step;
    for (let count = 2; !call.id && taken.has(id); count++) id = `${call.step}-${count}`;
    taken.add(id);
    return { ...call, id };
  });
}

/** The start comes first, and the `last` steps last. */
export function orderedNodes(flow: Flow): Node[] {
  return nodesOf(flow).sort((a, b) => Number(a.last ?? false) - Number(b.last ?? false));
}

function chain(nodes: Node[]): Edge[] {
  return nodes.map(({ id }, index) => ({ from: id, on: '*', to: nodes[index + 1]?.id ?? END }));
}

function endingAt(edges: Edge[], next: Node | undefined): Edge[] {
  return edges.map((edge) => (edge.to === END && next ? { ...edge, to: next.id } : edge));
}

/** 0 for a plain outcome, 1 for a pattern, and 2 for the `*` that matches all. */
function wildcardRank(outcome: string): number {
  if (outcome === '*') return 2;
  return outcome.includes('*') ? 1 : 0;
}

/** The outcome decides. Where it does not, an edge that names its step comes before one with a pattern. */
function mostExactFirst(a: Edge, b: Edge): number {
  const byOutcome = wildcardRank(a.on) - wildcardRank(b.on);
  const byStep = Number(a.from.includes('*')) - Number(b.from.includes('*'));
  return byOutcome || byStep;
}

/** The edges that leave a step, the most exact first. A step with no edge of its own but for failure ends the flow. */
function leaving(id: string, edges: Edge[]): Edge[] {
  const own = edges.filter(({ from, to }) => from === id || (from.includes('*') && to !== id && fits(from, id)));
  const ends = own.every(({ from, on }) => on === FAILED || (from !== id && on !== '*'));
  return [...own, ...(ends ? [{ from: id, on: '*', to: END }] : [])]
    .sort(mostExactFirst)
    .filter((edge, index, all) => all.findIndex(({ on }) => on === edge.on) === index)
    .map((edge) => ({ ...edge, from: id }));
}

function mainEdges(flow: Flow): Edge[] {
  const main = nodesOf(flow).filter(({ last }) => !last);
  const { edges } = flow;
  return edges ? main.flatMap(({ id }) => leaving(id, edges)) : chain(main);
}

/** Every way that the flow can take, for sequences too, with no wildcard in `from`. The first that fits is taken. */
export function routesOf(flow: Flow): Edge[] {
  const closing = nodesOf(flow).filter(({ last }) => last);
  return [...endingAt(mainEdges(flow), closing[0]), ...chain(closing)];
}

export function nextAfter(routes: Edge[], id: string, outcome: string): string | undefined {
  return routes.find(({ from, on }) => from === id && (outcome === FAILED ? on === FAILED : fits(on, outcome)))?.to;
}

/** The heir's steps follow where the base ends. Its edges go before those of the base. */
export function joinFlows(base: Flow, heir: Flow): Flow {
  const steps = [...base.steps, ...heir.steps];
  if (!base.edges && !heir.edges) return { steps };
  const added = nodesOf({ steps }).filter(({ last }, index) => index >= base.steps.length && !last);
  return { steps, edges: [...(heir.edges ?? chain(added)), ...endingAt(mainEdges(base), added[0])] };
}

export function graphOf(template: Flow): Graph {
  return {
    nodes: orderedNodes(template).map((node) => ({ id: node.id, step: node.step, if: wholeReference(node.if) })),
    edges: routesOf(template).filter(({ to }) => to !== END),
  };
}
