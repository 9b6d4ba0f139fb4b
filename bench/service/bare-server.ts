// The least that a durable service does for a request. It prints its URL once it listens.
import { randomUUID } from 'node:crypto';
import { open } from 'node:fs/promises';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import express from 'express';
import Sqlite from 'libsql';

const folder = process.argv[2] ?? '.';
const database = new Sqlite(join(folder, 'bare.db'));
database.exec('pragma journal_mode = WAL; pragma synchronous = FULL');
database.exec('create table uploads (id text primary key, size integer not null)');
const insert = database.prepare('insert into uploads values (?, ?)');

const server = express()
  .post('/', express.raw(), async (request, response) => {
    const [id, upload] = [randomUUID(), request.body as Buffer];
    const file = await open(join(folder, id), 'w');
    await file.writeFile(upload);
    await file.sync();
    await file.close();
    insert.run(id, upload.length);
    response.send(id);
  })
  .listen(0, '127.0.0.1', () => console.log(`http://127.0.0.1:${(server.address() as AddressInfo).port}`));
