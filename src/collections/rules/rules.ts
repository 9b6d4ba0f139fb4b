import { suggest } from '../../convert/steps/nearest.ts';
import { DocgateError } from '../../errors.ts';
import { titleOf, type Collection, type Element, type ViewNode } from '../collection.ts';
import type { CollectionType, Rule } from '../types/collection-type.ts';
import type { Changed, Script, Tree } from './run.ts';
import { Threads } from './threads.ts';

/** For all rules of one request together. A large collection gets more, as element rules run once for each element. */
const BASE_MS = 3000;
const MS_PER_ELEMENT = 2;

function pick<Item extends { name: string }>(type: CollectionType, what: string, items: Item[], name = ''): Item {
  const item = items.find((one) => one.name === name);
  if (item) return item;
  const known = items.map((one) => one.name);
  throw new DocgateError('NOT_FOUND', `The type "${type.id}" has no ${what} "${name}". ${suggest(name, known)}`);
}

function scriptsOf(kind: Script['kind'], rules: Rule[]): Script[] {
  return rules.map(({ name, scriptCode }) => ({ kind, name, scriptCode }));
}

function plainNode(element: Element): ViewNode {
  return { title: titleOf(element), elementId: element.id, visualizations: {}, properties: {}, children: [] };
}

/** Runs the rules of collection types, each request in a sandbox of its own and off the event loop. */
export class Rules {
  readonly #threads = new Threads();

  /** Without a name, the type's first view. */
  async view(type: CollectionType, collection: Collection, name?: string): Promise<Tree & { name: string }> {
    const view = pick(type, 'view', type.views, name ?? type.views[0]?.name);
    const scripts = [
      ...scriptsOf('global', type.globalRules),
      ...scriptsOf('element', view.elementRules),
      ...scriptsOf('tree', view.treeRules),
    ];
    if (scripts.length === 0) return { name: view.name, nodes: collection.elements.map(plainNode) };
    return { name: view.name, ...(await this.#run<Tree>(type, collection, scripts)) };
  }

  /** What the rule made of the element. It is as little to be trusted as what a client sends. */
  async event(type: CollectionType, collection: Collection, element: Element, name: string): Promise<Changed> {
    const rule = pick(type, 'event rule', type.eventRules, name);
    const target = collection.elements.findIndex(({ id }) => id === element.id);
    if (target < 0) throw new DocgateError('NOT_FOUND', `The collection has no element ${element.id}.`);
    const scripts = [...scriptsOf('global', type.globalRules), ...scriptsOf('event', [rule])];
    return this.#run<Changed>(type, collection, scripts, target);
  }

  close(): Promise<void> {
    return this.#threads.close();
  }

  async #run<Value>(type: CollectionType, collection: Collection, scripts: Script[], target?: number): Promise<Value> {
    const { elements } = collection;
    const report = await this.#threads.run({
      scripts,
      target,
      collection: JSON.stringify(collection),
      titles: elements.map(titleOf),
      milliseconds: BASE_MS + MS_PER_ELEMENT * elements.length,
    });
    if ('json' in report) return JSON.parse(report.json) as Value;
    const [script, element] = [scripts[report.script], elements[report.element]];
    if (!script) throw new DocgateError('LIMIT_EXCEEDED', `The collection is too large for rules: ${report.fault}.`);
    const rule = `The ${script.kind} rule "${script.name}" of the type "${type.id}"`;
    const place = element ? ` at the element ${element.id}` : '';
    throw new DocgateError('INVALID_REQUEST', `${rule} failed${place}: ${report.fault}.`);
  }
}
