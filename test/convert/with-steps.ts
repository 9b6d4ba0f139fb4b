import { converted, folderWith, type Files } from './harness.ts';

export type Call = [step: string, options?: Record<string, unknown>];

/** A folder with the template `own`, which converts, merges and then runs these steps. */
export function templateWith(...calls: Call[]) {
  const steps = [['unpack'], ['render'], ['merge'], ...calls].map(([step, options]) => ({ step, with: options }));
  const parameters = { lock: { type: 'string', description: 'Password', secret: true } };
  return {
    template: 'own',
    templatesDir: folderWith({ 'own.yaml': JSON.stringify({ name: 'Own', parameters, steps }) }),
  };
}

export const withSteps = (files: Files, ...calls: Call[]) => converted(files, templateWith(...calls));
