import type { AuditAction } from '../audit-trail.ts';

/** By the names that REST, SOAP and jadice give their operations. What is not here is recorded only when refused. */
const OPERATIONS: Partial<Record<AuditAction, string[]>> = {
  'job.submit': ['submitJob', 'submit', 'convert', 'createJob', 'run'],
  'job.change': ['changeJob', 'addInput', 'completeJob', 'complete'],
  'job.cancel': ['cancelJob', 'cancel'],
  'job.retry': ['retryJob'],
  'job.delete': ['deleteJob'],
  'delivery.replay': ['replayDelivery'],
  download: ['getResult', 'downloadFile'],
  'file.upload': ['uploadFile'],
  'file.link': ['linkFile'],
  'file.delete': ['deleteFile'],
  'template.change': ['saveTemplate', 'switchTemplate'],
  'template.delete': ['deleteTemplate'],
  'collection.create': ['createCollection'],
  'collection.change': [
    'updateCollection',
    'addElement',
    'updateElement',
    'deleteElement',
    'confirmMarks',
    'runElementEvent',
  ],
  'collection.export': ['exportCollection'],
  'collection.delete': ['deleteCollection'],
};

export function actionOf(operation: string): AuditAction {
  const actions = Object.keys(OPERATIONS) as AuditAction[];
  return actions.find((action) => OPERATIONS[action]?.includes(operation)) ?? 'access';
}
