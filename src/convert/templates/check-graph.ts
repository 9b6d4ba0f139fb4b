import { suggest } from '../steps/nearest.ts';
import { STEPS } from '../steps/registry.ts';
import type { Step } from '../steps/step.ts';
import { fits } from '../steps/wildcard.ts';
import { END, FAILED, nodesOf, orderedNodes, routesOf, type Node } from './graph.ts';
import type { Edge, Template } from './template.ts';
import type { Finding } from './template-error.ts';

function stepOf(node: Node | undefined): Step | undefined {
  return STEPS.find(({ name }) => name === node?.step);
}

/** The ids that these edges lead to, sooner or later. */
function reachedBy(first: Edge[], routes: Edge[]): Set<string> {
  const reached = new Set(first.map(({ to }) => to));
  for (const id of reached) for (const { from, to } of routes) if (from === id) reached.add(to);
  return reached;
}

function checkEdges(edges: Edge[], nodes: Node[]): Finding[] {
  const ids = nodes.filter(({ last }) => !last).map(({ id }) => id);
  return edges.flatMap(({ from, on, to }, index) => {
    const findings: Finding[] = [];
    const add = (key: string, message: string): number => findings.push({ path: ['edges', index, key], message });
    const unknown = (id: string, known: string[]): string =>
      nodes.some((node) => node.id === id)
        ? `Step "${id}" runs last, so no edge can name it. Lead to "end" instead.`
        : `No step has the id "${id}". ${suggest(id, known)}`;
    if (!ids.some((id) => (from.includes('*') ? fits(from, id) : from === id))) add('from', unknown(from, ids));
    if (to !== END && !ids.includes(to)) add('to', unknown(to, [...ids, END]));
    if (edges.slice(0, index).some((other) => other.from === from && other.on === on)) {
      add('from', `An earlier edge already leaves "${from}" on "${on}". Remove one of them.`);
    }
    const own = stepOf(nodes.find(({ id }) => id === from))?.outcomes;
    const outcomes = own && [...own, 'skipped', FAILED];
    if (outcomes && !outcomes.some((outcome) => fits(on, outcome))) {
      add('on', `Step "${from}" never ends with "${on}". ${suggest(on, outcomes)}`);
    }
    return findings;
  });
}

/** `ownEdges` are those in the template's own file. */
export function checkGraph(template: Template, ownEdges: Edge[]): Finding[] {
  const nodes = nodesOf(template);
  const routes = routesOf(template);
  const findings = checkEdges(ownEdges, nodes);
  const from = (id: string | undefined): Edge[] => routes.filter((edge) => edge.from === id);
  const start = orderedNodes(template)[0]?.id;
  const reachable = reachedBy(from(start), routes);
  const sealing = nodes.filter(({ step }) => step === 'pdfa').flatMap(({ id }) => from(id));
  const sealed = reachedBy(
    sealing.filter(({ on }) => on !== FAILED && on !== 'skipped'),
    routes,
  );
  const ids = nodes.map(({ id }) => id);
  for (const [index, node] of nodes.entries()) {
    const { id } = node;
    const add = (message: string): number => findings.push({ path: ['steps', index], message });
    if (id === END || ids.indexOf(id) < index) add(`The id "${id}" is taken. Give this step another.`);
    else if (id !== start && !reachable.has(id)) {
      if (!node.last) add(`Step "${id}" is never reached. Add an edge to it, or remove it.`);
    } else {
      const ahead = reachedBy(from(id), routes);
      const endless = ahead.has(id) && [...ahead].every((other) => ids.includes(other));
      if (endless) add(`Step "${id}" is in a loop that has no way out. Add an edge that leaves it.`);
    }
    const step = stepOf(node);
    if (sealed.has(id) && step && !step.readsOnly) {
      add(`Step "${id}" changes PDFs after the step pdfa, so they would no longer conform. Move it before pdfa.`);
    }
  }
  return findings;
}
