import type { Core } from '../jobs/index.ts';
import type { Logger } from '../logging.ts';
import type { Settings } from '../settings.ts';
import type { Addresses } from '../wire/addresses.ts';

/** All that a door may use. */
export interface DoorContext extends Core {
  addresses: Addresses;
  settings: Settings;
  log: Logger;
}
