import { roleOf } from './nodes.ts';
import type { WorkflowNode } from './workflow.ts';

export interface Connection {
  from: string;
  to: string;
}

/** Takes a fault, with the node or connection that has it, or nothing if it is the whole graph's. */
type Refuse = (culprit: WorkflowNode | Connection | undefined, message: string) => void;

const STRAIGHT = 'docgate runs only straight chains.';

function quoted(ids: string[], separator: string): string {
  return ids.map((id) => `"${id}"`).join(separator);
}

/** The ids on the way from `start` to `goal`, both included, if there is one. */
function wayBetween(start: string, goal: string, connections: Connection[]): string[] | undefined {
  const ways = new Map([[start, [start]]]);
  for (const [id, way] of ways) {
    for (const { from, to } of connections) if (from === id && !ways.has(to)) ways.set(to, [...way, to]);
  }
  return ways.get(goal);
}

function faultOf({ from, to }: Connection, earlier: Connection[], ids: string[]): string | undefined {
  const unknown = [from, to].find((id) => !ids.includes(id));
  if (unknown !== undefined) return `No node has the id "${unknown}".`;
  if (earlier.some((other) => other.from === from && other.to === to)) return `"${from}" already leads to "${to}".`;
  const back = wayBetween(to, from, earlier);
  if (back) return `The nodes ${quoted([...back, to], ' to ')} form a cycle. ${STRAIGHT}`;
  const fork = earlier.find((other) => other.from === from);
  if (fork) return `Node "${from}" branches to ${quoted([fork.to, to], ' and ')}. ${STRAIGHT}`;
  const join = earlier.find((other) => other.to === to);
  return join && `The branches ${quoted([join.from, from], ' and ')} meet in node "${to}". ${STRAIGHT}`;
}

function checkRoles(chain: WorkflowNode[], refuse: Refuse): void {
  for (const [index, node] of chain.entries()) {
    const role = roleOf(node);
    const later = chain.slice(index + 1).map(roleOf);
    if (role === 'input' && index > 0) refuse(node, `The input node "${node.id}" must begin the chain.`);
    if (later.length > 0 && role === 'output') refuse(node, `The output node "${node.id}" must end the chain.`);
    if (later.length === 0 && role !== 'output') {
      refuse(node, `The chain ends at node "${node.id}". Connect it to a StreamOutputNode.`);
    }
    // A class that is not known has its own fault, and may well have been meant to convert.
    if (role === 'unpacks' && !later.includes('converts') && !later.includes(undefined)) {
      refuse(node, `docgate serves node "${node.id}" (${node.class}) only before a node that converts its files.`);
    }
  }
}

/** Puts the nodes in their order from input to output, and refuses any graph that is no such chain. */
export function chainOf(nodes: WorkflowNode[], connections: Connection[], refuse: Refuse): WorkflowNode[] {
  const ids = nodes.map(({ id }) => id);
  const sound: Connection[] = [];
  for (const connection of connections) {
    const fault = faultOf(connection, sound, ids);
    if (fault) refuse(connection, fault);
    else sound.push(connection);
  }
  const input = nodes.find((node) => roleOf(node) === 'input');
  if (!input) refuse(undefined, 'A job template begins with a StreamInputNode, and this one has none.');
  if (!input || sound.length < connections.length) return nodes;

  const chain = [input];
  for (const node of chain) {
    const nextId = sound.find(({ from }) => from === node.id)?.to;
    chain.push(...nodes.filter(({ id }) => id === nextId));
  }
  checkRoles(chain, refuse);
  const apart = nodes.filter((node) => !chain.includes(node));
  for (const node of apart) refuse(node, `Node "${node.id}" is never reached from "${input.id}". ${STRAIGHT}`);
  return [...chain, ...apart];
}
