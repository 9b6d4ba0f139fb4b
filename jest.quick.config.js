import whole from './jest.config.js';

/** Test files that need no broker, database server or engine, as far as they fit into a minute on two cores. */
const QUICK = [
  'collections/types',
  'compatibility/descriptions',
  'convert/{command,detect,faults,flow,losses,mail-mime,metadata,pages}',
  'convert/{pdf-input,pdf-merge,pictures,templates,text-decoding}',
  'jobs/work-folders',
  'package/dependencies',
  'rest/{convert,form,http,requests}',
  'security/{outbound-addresses,text-masking}',
];

export default {
  ...whole,
  testMatch: QUICK.map((name) => `<rootDir>/test/${name}.test.ts`),
  // These tests compute more than they wait.
  maxWorkers: 2,
};
