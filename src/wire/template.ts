import type { Template } from '../jobs/index.ts';

export type TemplateView = Pick<Template, 'id' | 'name' | 'description' | 'parameters'>;

export function presentTemplate({ id, name, description, parameters }: Template): TemplateView {
  return { id, name, description, parameters };
}
