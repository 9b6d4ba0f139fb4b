import { isDeepStrictEqual } from 'node:util';
import { requireAdmin, type Caller } from '../access/caller.ts';
import type { Template as Checked } from '../convert/templates/template.ts';
import { checkTemplate } from '../convert/templates/templates.ts';
import { DocgateError } from '../errors.ts';
import type { Logger } from '../logging.ts';
import { MissingKeyError } from '../store/keys/keyring.ts';
import { outlastSnapshots, Snapshot } from '../store/snapshot.ts';
import type { StoredTemplate, TemplateStore } from '../store/template-store.ts';

export const DEFAULT_TEMPLATE = 'x2pdf';
const ID = /^\w[\w.-]{0,63}$/;

export interface Template extends Checked {
  /** Set where an admin has made, changed or switched it, so that there is something to delete or reset. */
  stored?: boolean;
}

type ById = ReadonlyMap<string, Template>;

function overlay(files: ById, rows: StoredTemplate[], log: Logger): ById {
  const templates = new Map(files);
  for (const { id, source, enabled, unreadable } of rows) {
    try {
      if (unreadable) throw new MissingKeyError('The template');
      const template = source === null ? files.get(id) : checkTemplate(id, source, files);
      if (!template) continue;
      templates.set(id, { ...template, stored: true, enabled: enabled === null ? template.enabled : enabled === 1 });
    } catch (error) {
      // Better refused than run as the file that it was meant to replace.
      templates.delete(id);
      log.error({ err: error, template: id }, 'stored template no longer passes its check');
    }
  }
  return templates;
}

/** The templates from files, overridden by those that admins have stored for the whole cluster. */
export class Templates {
  private constructor(
    private readonly files: ById,
    private readonly store: TemplateStore,
    private readonly current: Snapshot<ById>,
  ) {}

  static async open(files: ById, store: TemplateStore, log: Logger): Promise<Templates> {
    let known = { rows: [] as StoredTemplate[], templates: files };
    const current = await Snapshot.take(async () => {
      const rows = await store.all();
      if (!isDeepStrictEqual(rows, known.rows)) known = { rows, templates: overlay(files, rows, log) };
      return known.templates;
    });
    return new Templates(files, store, current);
  }

  /** The enabled ones; for an `admin`, the disabled ones too. */
  async list(admin?: Caller): Promise<Template[]> {
    const all = [...(await this.current.get()).values()];
    return all.filter((template) => template.enabled || admin?.admin).sort((a, b) => a.id.localeCompare(b.id));
  }

  /** Whether there is one of this id, enabled or not. */
  async has(id: string): Promise<boolean> {
    return (await this.current.get()).has(id);
  }

  async get(id: string, admin?: Caller): Promise<Template> {
    const template = (await this.current.get()).get(id);
    if (template && (template.enabled || admin?.admin)) return template;
    const known = (await this.list()).map((other) => other.id).join(', ');
    throw new DocgateError('UNKNOWN_TEMPLATE', `There is no template "${id}". Use one of: ${known}.`);
  }

  check(caller: Caller, id: string, source: string): Template {
    requireAdmin(caller, 'change templates');
    if (!ID.test(id))
      throw new DocgateError('INVALID_REQUEST', "A template's id has up to 64 letters, digits and . _ -");
    if (source.includes('\0'))
      throw new DocgateError('INVALID_REQUEST', 'The template holds a NUL character. Send YAML text.');
    return checkTemplate(id, source, this.files);
  }

  /** Jobs that have been accepted keep the version they have. */
  async save(caller: Caller, id: string, source: string): Promise<{ template: Template; created: boolean }> {
    const template = this.check(caller, id, source);
    const created = !(await this.has(id));
    await this.store.save(id, { source, enabled: null });
    await outlastSnapshots();
    return { template: { ...template, stored: true }, created };
  }

  async setEnabled(caller: Caller, id: string, enabled: boolean): Promise<Template> {
    requireAdmin(caller, 'change templates');
    const template = await this.get(id, caller);
    await this.store.save(id, { enabled: Number(enabled) });
    await outlastSnapshots();
    return { ...template, stored: true, enabled };
  }

  /** Drops what is stored, which brings back the file of that name if there is one. */
  async remove(caller: Caller, id: string): Promise<void> {
    requireAdmin(caller, 'change templates');
    if (ID.test(id) && (await this.store.remove(id))) return outlastSnapshots();
    await this.get(id, caller);
    throw new DocgateError('CONFLICT', `The template "${id}" comes from a file. Disable it instead.`);
  }
}
