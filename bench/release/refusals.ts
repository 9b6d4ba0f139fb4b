// How soon both builds refuse a document that is past a limit.
import type { Contender, Row } from '../compare.ts';
import { CASES, SETTINGS, type Case } from '../files/limits.ts';
import { convertOver, withGateway, type Gateway, type Upload } from '../gateway.ts';
import { race, withBoth, type Both } from './builds.ts';

/**
 * The release counts other pages only once it has laid them all out, which takes it longer than a job may.
 * The zeros are left out too: they fill 4 GiB each time, and so measure the disk.
 */
function isComparable([setting, what]: Case): boolean {
  return setting === 'MAX_PAGES' ? what === 'pages' : what !== 'zeros';
}

function refusing(gateway: Gateway, upload: Upload, setting: string): Contender<string> {
  return {
    run: () => convertOver(gateway, [upload]).then(() => 'converted', String),
    check(answer): void {
      if (!answer.includes(`DOCGATE_${setting}`)) throw new Error(`${upload.name} was not refused: ${answer}`);
    },
  };
}

export function refusalRows(commands: Both<string>): Promise<Row[]> {
  return withBoth<Gateway, Row[]>(
    commands,
    (cli, use) => withGateway(SETTINGS, use, cli),
    async (gateways) => {
      const rows: Row[] = [];
      for (const [setting, what, name, make] of CASES.filter(isComparable)) {
        const upload = { name, content: Buffer.from(await make()) };
        const title = `\`${setting}\`: ${what} in ${name.slice(1)}`;
        rows.push(await race(title, gateways, (gateway) => refusing(gateway, upload, setting)));
      }
      return rows;
    },
  );
}
