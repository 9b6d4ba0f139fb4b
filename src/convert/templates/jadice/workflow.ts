// The node graph of a jadice server job template, and its variables (jadice server 5.0 manual, chapter 7.3).

export interface WorkflowNode {
  class: string;
  id: string;
  /** As written, with their variables. An entry of a map is named `map.key`. */
  properties: Record<string, string>;
}

export interface Workflow {
  type: string;
  properties: Record<string, string>;
  /** A straight chain, from the input node to the output node. */
  nodes: WorkflowNode[];
}

export interface Variable {
  name: string;
  /** The default, if this use has one. */
  preset?: string;
}

const VARIABLE = /\$\{([A-Za-z][\w.-]*)(?::([^}]*))?\}/g;

export function variablesIn(text: string): Variable[] {
  return [...text.matchAll(VARIABLE)].map(([, name = '', preset]) => ({ name, preset }));
}

/** Whether the text is one variable and nothing else. */
export function isOneVariable(text: string): boolean {
  return text.match(VARIABLE)?.[0] === text;
}

/** The text with each variable replaced by its value or its default. Unset if one has neither. */
export function fillIn(text: string, valueOf: (name: string) => string | undefined): string | undefined {
  if (variablesIn(text).some(({ name, preset }) => (valueOf(name) ?? preset) === undefined)) return undefined;
  return text.replace(VARIABLE, (_all, name: string, preset: string) => valueOf(name) ?? preset).trim();
}
