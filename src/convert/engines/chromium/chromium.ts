import { join } from 'node:path';
import type { Readable, Writable } from 'node:stream';
import { WRITABLE_FOR_CHROMIUM } from '../../../sandbox/readable.ts';
import type { Engine, Launcher } from '../engine.ts';
import { DevTools } from './devtools.ts';
import { Tab } from './tab.ts';

const FLAGS = [
  '--headless',
  '--remote-debugging-pipe',
  // No name resolves, and that includes addresses written as numbers.
  '--host-resolver-rules=MAP * ^NOTFOUND',
  '--no-proxy-server',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-default-apps',
  '--disable-extensions',
  '--disable-sync',
  '--disable-breakpad',
  '--no-first-run',
  '--disable-gpu',
  // Containers have little shared memory.
  '--disable-dev-shm-usage',
  // The first keeps earlier documents alive; the others cost a new frame or process for each document.
  '--disable-features=BackForwardCache,RenderDocument,ProactivelySwapBrowsingInstance',
  '--hide-scrollbars',
  // Text then measures the same in the window, where it is fitted, as on paper, however small it gets.
  '--font-render-hinting=none',
  '--blink-settings=minimumFontSize=0,minimumLogicalFontSize=0',
];

const SANDBOX_FAILURE =
  /No usable sandbox|SUID sandbox|setuid sandbox|move to new namespace|FATAL.*(sandbox|zygote_host|credentials\.cc)/i;
const SANDBOX_ADVICE =
  'Its sandbox cannot start. Allow user namespaces (in Docker, add the capabilities SYS_ADMIN and SYS_CHROOT). The package chromium-sandbox works only with DOCGATE_SANDBOX=off.';

export const chromium: Engine<Tab> = {
  name: 'chromium',
  // A start costs about as much as twenty prints.
  maxUses: 500,

  start({ program, folder, launch }: Launcher): Promise<Tab> {
    // Chromium refuses to run as root with its sandbox.
    const sandbox = process.getuid?.() === 0 ? ['--no-sandbox'] : [];
    const args = [...FLAGS, ...sandbox, `--user-data-dir=${join(folder, 'profile')}`];
    const { stdio } = launch(program, args, {
      stdio: ['ignore', 'ignore', 'pipe', 'pipe', 'pipe'],
      needs: { read: ['/proc'], write: WRITABLE_FOR_CHROMIUM },
    });
    return Tab.open(new DevTools(stdio[3] as Writable, stdio[4] as Readable));
  },

  explain: (output: string): string | undefined => (SANDBOX_FAILURE.test(output) ? SANDBOX_ADVICE : undefined),

  ping: (tab: Tab): Promise<void> => tab.ping(),

  rest: (tab: Tab): void => tab.rest(),
};
