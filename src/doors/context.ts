import type { AuditTrail } from '../audit-trail.ts';
import type { Collections, CollectionTypes, Exports } from '../collections/index.ts';
import type { Core, Health } from '../jobs/index.ts';
import type { Logger } from '../logging.ts';
import type { Settings } from '../settings.ts';
import type { Addresses } from '../wire/addresses.ts';

/** All that a door may use. */
export interface DoorContext extends Core {
  collections: Collections;
  collectionTypes: CollectionTypes;
  exports: Exports;
  health: Health;
  addresses: Addresses;
  settings: Settings;
  log: Logger;
  audit: AuditTrail;
}
