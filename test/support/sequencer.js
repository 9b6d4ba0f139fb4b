import Sequencer from '@jest/test-sequencer';

/** Files that take long, the longest first. One that started last would keep the run going all by itself. */
const LONG = [
  'chaos/chaos',
  'cluster/outages',
  'soap/clients',
  'jms/door',
  'console/jobs',
  'console/collections',
  'collections/redaction',
  'console/operating',
  'console/job',
  'console/convert',
  'convert/engines',
  'convert/office',
  'security/limits',
  'jobs/restart',
  'convert/web',
  'notify/callbacks',
  'cluster/start',
  'jobs/doors',
];

function rank({ path }) {
  const at = LONG.findIndex((name) => path.endsWith(`/${name}.test.ts`));
  return at < 0 ? LONG.length : at;
}

/** Without the times of an earlier run, Jest goes by the size of a file, which says little. */
export default class LongestFirst extends Sequencer {
  sort(tests) {
    return super.sort(tests).sort((a, b) => rank(a) - rank(b));
  }
}
