import { z } from 'zod';
import { elementOf, type ChangedElement } from '../../collections/index.ts';
import { DocgateError } from '../../errors.ts';
import { elementListSchema, elementRequestSchema, elementSchema, parseDraft } from '../../wire/collection.ts';
import { named } from '../../wire/components.ts';
import { send } from '../http/answer.ts';
import { onlyFile, readForm } from '../http/form.ts';
import { changeOf, readDraft, REFUSED } from './collection-routes.ts';
import { route, type Answer, type Call } from './route.ts';
import { IF_MATCH, requireIfMatch, STALE, STALE_OR_MISSING, tagged } from './versions.ts';

const METADATA_PREFIX = 'metadata.';
const ELEMENT: Answer = {
  description: "The element, with the collection's ETag.",
  schema: elementSchema,
  headers: ['ETag'],
};

const EXAMPLE = { metadata: { title: 'Remark' }, specification: { type: 'embeddedArtifact', content: 'Seen.' } };

const blank = z
  .string()
  .optional()
  .meta({ examples: [''] });
const formSchema = named(
  'ElementForm',
  z
    .object({ file: z.file(), id: blank, tags: blank.meta({ description: 'With commas between.', examples: [''] }) })
    .describe('The file becomes an artifact. Its metadata are further fields, each named `metadata.KEY`.'),
);
const formDraft = elementRequestSchema.omit({ specification: true });

function addFromForm(call: Call<'{id}'>): Promise<ChangedElement> {
  const { request, caller, path, collections, collectionTypes } = call;
  return call.files.receive(async (intake) => {
    const type = collectionTypes.get((await collections.get(caller, path.id)).typeId);
    const form = await readForm(request, intake);
    const { fields } = form;
    const file = onlyFile(form);
    const metadata = new Map<string, string | boolean>();
    for (const [name, value] of fields) {
      if (name === 'id' || name === 'tags') continue;
      if (!name.startsWith(METADATA_PREFIX)) {
        throw new DocgateError(
          'INVALID_REQUEST',
          `The form has the unknown field "${name}". Use file, id, tags, metadata.KEY.`,
        );
      }
      const key = name.slice(METADATA_PREFIX.length);
      // A form has only text, and browsers send a field that was left blank.
      const isFlag = type.editableMetadata?.create.some((field) => field.key === key && field.type === 'boolean');
      if (value) metadata.set(key, isFlag && ['true', 'false'].includes(value) ? value === 'true' : value);
    }
    const tags = fields
      .get('tags')
      ?.split(',')
      .map((tag) => tag.trim())
      .filter(Boolean);
    const draft = parseDraft(formDraft, {
      id: fields.get('id') || undefined,
      tags,
      metadata: Object.fromEntries(metadata),
    });
    return collections.addFile(changeOf(call), file, draft);
  });
}

function sendElement({ response }: Call, { collection, element }: ChangedElement): void {
  send(tagged(response, collection), elementSchema, element);
}

export const elementRoutes = [
  route({
    name: 'listElements',
    method: 'get',
    path: '/v1/collections/{id}/elements',
    summary: "List a collection's elements",
    responses: { 200: { description: 'The elements, in order.', schema: elementListSchema, headers: ['ETag'] } },
    async handle({ response, caller, path, collections }) {
      const collection = await collections.get(caller, path.id);
      send(tagged(response, collection), elementListSchema, { elements: collection.elements });
    },
  }),
  route({
    name: 'addElement',
    method: 'post',
    path: '/v1/collections/{id}/elements',
    summary: 'Add an element at the end of a collection',
    headers: IF_MATCH,
    body: { form: formSchema, schema: elementRequestSchema, example: EXAMPLE },
    responses: { 201: { ...ELEMENT, headers: ['Location', 'ETag'] }, ...REFUSED, ...STALE },
    async handle(call) {
      const { request, response, collections, addresses } = call;
      const added = request.is('multipart/form-data')
        ? await addFromForm(call)
        : await collections.addElement(changeOf(call), await readDraft(request, elementRequestSchema));
      response.status(201).location(`${addresses.collection(added.collection.id)}/elements/${added.element.id}`);
      sendElement(call, added);
    },
  }),
  route({
    name: 'getElement',
    method: 'get',
    path: '/v1/collections/{id}/elements/{elementId}',
    summary: 'Get an element',
    responses: { 200: ELEMENT },
    async handle(call) {
      const collection = await call.collections.get(call.caller, call.path.id);
      sendElement(call, { collection, element: elementOf(collection, call.path.elementId) });
    },
  }),
  route({
    name: 'updateElement',
    method: 'put',
    path: '/v1/collections/{id}/elements/{elementId}',
    summary: 'Change an element',
    headers: IF_MATCH,
    body: { schema: elementRequestSchema, example: EXAMPLE },
    responses: { 200: ELEMENT, ...REFUSED, ...STALE_OR_MISSING },
    async handle(call) {
      requireIfMatch(call.request);
      const draft = await readDraft(call.request, elementRequestSchema);
      sendElement(call, await call.collections.replaceElement(changeOf(call), call.path.elementId, draft));
    },
  }),
  route({
    name: 'deleteElement',
    method: 'delete',
    path: '/v1/collections/{id}/elements/{elementId}',
    summary: 'Delete an element, and let go of its files',
    headers: IF_MATCH,
    responses: { 204: { description: 'The element is gone.', headers: ['ETag'] }, ...STALE },
    async handle(call) {
      const collection = await call.collections.removeElement(changeOf(call), call.path.elementId);
      tagged(call.response, collection).status(204).end();
    },
  }),
  route({
    name: 'confirmMarks',
    method: 'post',
    path: '/v1/collections/{id}/elements/{elementId}/confirm-marks',
    summary: "Confirm that an element's marks and chosen pages fit its pages as they are converted now",
    headers: IF_MATCH,
    responses: { 200: ELEMENT, ...STALE },
    handle: async (call) => sendElement(call, await call.collections.confirmMarks(changeOf(call), call.path.elementId)),
  }),
  route({
    name: 'runElementEvent',
    method: 'post',
    path: '/v1/collections/{id}/elements/{elementId}/events/{name}',
    summary: 'Run an event rule on an element',
    headers: IF_MATCH,
    responses: { 200: ELEMENT, 400: 'The rule made an element that is not valid.', ...REFUSED, ...STALE },
    handle: async (call) =>
      sendElement(call, await call.collections.runEvent(changeOf(call), call.path.elementId, call.path.name)),
  }),
];
