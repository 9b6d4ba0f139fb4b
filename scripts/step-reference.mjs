// Writes docs/steps.md and templates/template.schema.json from the steps' schemas. With --check, only compares.
import { readFile, writeFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { format, resolveConfig } from 'prettier';
import { z } from 'zod';
import { templateSchema } from '../dist/convert/templates/template.js';
import { STEPS } from '../dist/convert/steps/registry.js';

const jsonSchema = (schema) => z.toJSONSchema(schema, { io: 'input', target: 'draft-7', unrepresentable: 'any' });
const code = (value) => `\`${value === '' ? "''" : typeof value === 'string' ? value : JSON.stringify(value)}\``;

/** Any option may be a parameter instead, and `withParameters` may fill one that is required. */
function optionsRule({ name, options }) {
  const properties = Object.entries(jsonSchema(options).properties ?? {}).map(([option, schema]) => [
    option,
    { description: schema.description, anyOf: [schema, { $ref: '#/definitions/parameter' }] },
  ]);
  return {
    if: { properties: { step: { const: name } }, required: ['step'] },
    then: {
      properties: { with: { type: 'object', properties: Object.fromEntries(properties), additionalProperties: false } },
    },
  };
}

function editorSchema() {
  const schema = jsonSchema(templateSchema);
  const call = schema.properties.steps.items;
  call.properties.step = { oneOf: STEPS.map(({ name, description }) => ({ const: name, description })) };
  call.allOf = STEPS.map(optionsRule);
  const parameter = {
    anyOf: [
      { type: 'string', pattern: '\\$\\{.+\\}' },
      { type: 'array', contains: { $ref: '#/definitions/parameter' } },
    ],
  };
  return JSON.stringify({ title: 'docgate template', ...schema, definitions: { parameter } });
}

function valuesOf(schema) {
  const choices = schema.enum ?? ('const' in schema ? [schema.const] : undefined);
  if (choices) return choices.map(code).join(', ');
  if (schema.anyOf) return [...new Set(schema.anyOf.map(valuesOf))].join(' or ');
  if (schema.type === 'array') return `list of ${valuesOf(schema.items ?? {})}`;
  const bounds = { from: schema.minimum, above: schema.exclusiveMinimum, 'up to': schema.maximum };
  const range = Object.entries(bounds).filter(([, bound]) => Math.abs(bound) < Number.MAX_SAFE_INTEGER);
  const words = { string: 'text', object: 'map' };
  const kind = [schema.type ?? 'any'].flat().map((type) => words[type] ?? type);
  return [kind.join(' or '), ...range.flat()].join(' ');
}

function section({ name, description, options, outcomes }) {
  const { properties = {}, required = [] } = jsonSchema(options);
  const rows = Object.entries(properties).map(([option, schema]) => {
    const preset = 'default' in schema ? code(schema.default) : required.includes(option) ? 'required' : '';
    const cells = [code(option), valuesOf(schema), preset, schema.description ?? ''];
    return `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
  });
  const table = ['| Option | Values | Default | Meaning |', '|-|-|-|-|', ...rows].join('\n');
  const ends = outcomes?.length > 1 ? ` Outcomes: ${outcomes.map(code).join(', ')}.` : '';
  return [`## ${name}`, description + ends, ...(rows.length > 0 ? [table] : [])].join('\n\n');
}

function reference() {
  const named = (steps) => steps.map(({ name }) => `[${name}](#${name.toLowerCase()})`).join(', ');
  return [
    '# Steps',
    '<!-- Written by `npm run docs:steps`. Change the schemas in src/convert/steps instead. -->',
    'What a [template](templates.md) can do. The options go under `with`.',
    `- Need no \`render\` before them: ${named(STEPS.filter((step) => step.takesFiles && step.name !== 'merge'))}.
- May follow \`pdfa\`: ${named(STEPS.filter((step) => step.readsOnly))}.`,
    ...STEPS.map(section),
  ].join('\n\n');
}

for (const [name, text] of [
  ['docs/steps.md', reference()],
  ['templates/template.schema.json', editorSchema()],
]) {
  const filepath = fileURLToPath(new URL(`../${name}`, import.meta.url));
  const wanted = await format(text, { ...(await resolveConfig(filepath)), filepath });
  if (!process.argv.includes('--check')) await writeFile(filepath, wanted);
  else if (wanted !== (await readFile(filepath, 'utf8'))) {
    console.error(`${name} is out of date. Run: npm run docs:steps`);
    process.exitCode = 1;
  }
}
