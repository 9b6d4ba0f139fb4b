import { z } from 'zod';
import type { Caller } from '../../jobs/index.ts';
import { fileSchema, signedLinkSchema } from '../../wire/views.ts';
import { send } from '../http/answer.ts';
import { sendFile } from '../http/download.ts';
import { callerOf } from '../http/exchange.ts';
import { readFile } from '../http/request-body.ts';
import { visitOf } from '../http/visit.ts';
import { fileFormSchema, nameQuery } from './requests.ts';
import { route, type Answers } from './route.ts';

/** Stands in for whoever holds a valid link, for the one file that it names. */
const LINK_HOLDER: Caller = { name: '', admin: true };

export const DOWNLOAD_HEADERS = {
  Range: 'One range of bytes, such as `bytes=1024-`.',
  'If-Range': 'The range counts only if the file still has this ETag.',
  'If-None-Match': 'The ETag of a copy that the client has.',
};

export const DOWNLOAD_ANSWERS: Answers = {
  200: { description: 'The file.', mediaType: '*/*', headers: ['Content-Disposition', 'ETag'] },
  206: { description: 'The range.', mediaType: '*/*', headers: ['Content-Range', 'ETag'] },
  304: { description: "The client's copy is good.", headers: ['ETag'] },
  416: 'The range lies outside the file.',
};

const fromLink = z.string().optional().describe('Part of a pre-signed link.');

export const fileRoutes = [
  route({
    name: 'uploadFile',
    method: 'post',
    path: '/v1/files',
    summary: 'Upload a file for jobs to name',
    query: nameQuery,
    body: { form: fileFormSchema, bare: true },
    responses: { 201: { description: 'The file is stored.', schema: fileSchema, headers: ['Location'] } },
    async handle({ request, response, caller, query, files, addresses }) {
      const file = await files.receive(async (intake) => {
        const { name, upload } = await readFile(request, intake, query.name);
        return files.add(caller, name, upload);
      });
      send(response.status(201).location(addresses.file(file.fileId)), fileSchema, file);
    },
  }),
  route({
    name: 'downloadFile',
    method: 'get',
    path: '/v1/files/{id}',
    summary: 'Download a file, with credentials or by a pre-signed link',
    public: true,
    query: z.object({ expires: fromLink, signature: fromLink }),
    headers: DOWNLOAD_HEADERS,
    responses: { ...DOWNLOAD_ANSWERS, 403: 'The link has expired or was altered.' },
    async handle({ request, response, path, query: { expires = '', signature }, files, addresses }) {
      const visit = visitOf(request);
      if (signature) {
        visit?.intend('downloadByLink', 'download', { fileId: path.id });
        addresses.checkSignature(path.id, expires, signature);
      }
      const caller = signature ? { ...LINK_HOLDER, visit } : callerOf(request);
      await sendFile(request, response, files, await files.get(caller, path.id));
    },
  }),
  route({
    name: 'deleteFile',
    method: 'delete',
    path: '/v1/files/{id}',
    summary: 'Delete a file',
    responses: { 204: { description: 'The file is gone.' }, 409: 'A job or a collection still needs the file.' },
    async handle({ response, caller, path, files }) {
      await files.remove(caller, path.id);
      response.status(204).end();
    },
  }),
  route({
    name: 'linkFile',
    method: 'post',
    path: '/v1/files/{id}/link',
    summary: 'Make a pre-signed link to a file',
    responses: { 200: { description: 'A link that needs no credentials.', schema: signedLinkSchema } },
    async handle({ response, caller, path, files, addresses }) {
      const { fileId } = await files.get(caller, path.id);
      send(response, signedLinkSchema, addresses.signedFile(fileId));
    },
  }),
];
