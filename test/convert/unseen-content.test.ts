import { findUnseenContent } from '../../src/convert/formats/web/unseen-content.ts';
import { converted } from './harness.ts';

const ARTICLE = `<p>${'The roof was damaged by hail. '.repeat(10)}</p>`;
const DATA = Buffer.alloc(3000, 'secret').toString('base64');
const TRACKING = `<script async src="https://www.googletagmanager.com/gtag/js"></script>
  <script>window.dataLayer = window.dataLayer || []; gtag('config', document.title)</script>`;
const ENVELOPE = `<h1>Protected message</h1><form><input type="hidden" name="message" value="${DATA}"></form>`;

test.each([
  ['a hidden field with a message', 'payload', ENVELOPE],
  ['a file in a script', 'payload', `${ARTICLE}<script>const file = "data:application/pdf;base64,${DATA}"</script>`],
  ['a block of data', 'payload', `<script type="application/json">${JSON.stringify(Array(200).fill('row'))}</script>`],
  ['a sum that a script writes', 'scripted', `${ARTICLE}<script>total.textContent = 4000</script>`],
  ['the same beside a tracker', 'scripted', `${ARTICLE}<script>gtag('js'); total.innerHTML = 4000</script>`],
  ['an empty frame for a program', 'scripted', '<div id="root"></div><script src="main.js"></script>'],
  ['a chart in a full page', 'scripted', `${ARTICLE}<canvas></canvas><script src="chart.js"></script>`],
  ['tracking', undefined, ARTICLE + TRACKING],
  ['tracking in a short page', undefined, `<p>Thank you</p>${TRACKING}`],
  ['a full page that links to a script', undefined, `${ARTICLE}<script src="menu.js"></script>`],
  ['a token', undefined, '<form><input type="hidden" name="token" value="4f9a1c"></form>'],
  ['the state of a form', undefined, `<form><input type="hidden" name="__VIEWSTATE" value="${DATA}"></form>`],
  ['a picture', undefined, `<p hidden></p><img src="data:image/png;base64,${DATA}">`],
])('%s counts as %s', (_, expected, html) => {
  expect(findUnseenContent(html)).toBe(expected);
});

test('an envelope is printed, with a warning that its original is embedded', async () => {
  const { warnings } = await converted({ 'protected.html': ENVELOPE });
  expect(warnings).toMatchObject([{ code: 'SCRIPTS_NOT_RUN', message: expect.stringContaining('embedded') }]);
});
