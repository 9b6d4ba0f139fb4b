import { allows, parseReplyQueues } from '../../src/access/reply-queues.ts';

test.each([
  ['claims.*', 'claims.in.eu', true],
  ['claims.*', 'claimsXin', false],
  ['claims.*', 'old.claims.in', false],
  ['claims', 'claims.in', false],
  [' a , *.replies.* ', 'eu.replies.7', true],
  ['ab*ba', 'aba', false],
  ['@temporary', '@temporary', false],
  ['', 'claims', false],
  ['*', 'claims', true],
])('the patterns "%s" and the queue "%s": %s', (patterns, name, allowed) => {
  expect(allows(parseReplyQueues(patterns), { kind: 'named', name })).toBe(allowed);
});

test('only @temporary allows a temporary queue, and no pattern allows a topic', () => {
  expect(allows(parseReplyQueues('amq.*'), { kind: 'temporary' })).toBe(false);
  expect(allows(parseReplyQueues('@temporary'), { kind: 'temporary' })).toBe(true);
  expect(allows(parseReplyQueues('**,@temporary'), { kind: 'other' })).toBe(false);
});
