import assert from 'node:assert/strict';
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { readRunLog, renderReport } from 'specbean';
import { config, specs } from '../config/project.js';
import { OUTCOMES } from './outcomes.js';
import { PARALLEL, SHOP, STORED_LOG, recorded } from './recorded.js';

const FLAGS = ['--disable-gpu', '--disable-quic', '--disable-background-networking', '--disable-component-update'];
const MARKUP = `</title></pre>"'><script>document.title='ran'</script><img src=x onerror="document.title='ran'">`;

function findChromium() {
  const folders = process.env.PATH.split(delimiter);
  const onPath = ['chromium', 'chromium-browser', 'google-chrome'].flatMap((name) =>
    folders.map((folder) => join(folder, name)),
  );
  const found = process.env.CHROMIUM ?? onPath.find((file) => existsSync(file));
  assert.ok(found, 'No Chromium is on the PATH. Install one, or set CHROMIUM to its path.');
  return found;
}

describe('the page, in Chromium', () => {
  let browser, folder, page, troubles, shop;

  before(async () => {
    folder = mkdtempSync(join(tmpdir(), 'specbean-'));
    shop = recorded(SHOP).page;
    browser = await chromium.launch({ executablePath: findChromium(), args: FLAGS });
  });
  after(async () => {
    await browser?.close();
    rmSync(folder, { recursive: true });
  });
  afterEach(() => page?.close());

  /** Opens it from the disk, and notes each error, and each request for anything else. */
  async function open(html, options = {}) {
    const file = join(folder, 'index.html');
    writeFileSync(file, html);
    const url = pathToFileURL(file).href;
    page = await browser.newPage({ offline: true, ...options });
    troubles = [];
    page.on('request', (request) => request.url() === url || troubles.push(request.url()));
    page.on('pageerror', ({ message }) => troubles.push(message));
    page.on('console', (message) => troubles.push(message.text()));
    await page.goto(url);
  }

  const shown = async (selector) =>
    (await page.locator(`${selector}:visible`).allInnerTexts()).map((text) => text.replace(/\s+/g, ' ').trim());
  const search = (words) => page.getByRole('searchbox').fill(words);

  it('reads as a specification, and needs nothing but itself', async () => {
    await open(shop);
    assert.equal(await page.title(), 'The kettle shop');
    assert.deepEqual(await shown('.totals button'), ['4 passed', '1 failed', '1 skipped']);
    assert.deepEqual(await shown('.spec h3 .name'), ['Paying for a cart', 'Declined cards', 'Shipping rates']);
    assert.deepEqual(await shown('#spec-0 header p'), [
      'CheckoutSpec · checkout.spec.ts',
      'As a customer I pay once, shipping included, so that my order leaves the same day.',
      'SUBJECT Checkout REPLACES PaymentGateway STUBS Mailer SPIES ON Shipping',
    ]);
    assert.deepEqual(await shown('#spec-0-0 dl'), [
      'WHEN a cart of 42 euros is paid THEN the card is charged, with shipping ' +
        'AND the customer gets the number of the charge',
    ]);
    assert.deepEqual(await shown('#spec-0-1 .remark'), ['Pending: the gateway has no instalments yet']);
    const issue = page.getByRole('link', { name: 'SHOP-12' });
    assert.equal(await issue.getAttribute('href'), 'https://shop.example/issues/SHOP-12');
    assert.deepEqual(troubles, []);
  });

  it('shows failures first, with their diagrams aligned, also on a phone', async () => {
    await open(shop, { viewport: { width: 360, height: 700 } });
    assert.deepEqual(await shown('h2'), ['FAILURES', 'SPECS', 'BOOTS']);
    assert.deepEqual(await shown('.failure h3'), ['Shipping rates › 2.5 kg to FR cost 1200 cents']);
    assert.deepEqual(await shown('.failure summary'), ['shipping.spec.ts:20']);
    const diagram = page.locator('.failure pre:visible');
    assert.match(await diagram.innerText(), /^this\.shipping\.cents\(country, kilos\) === cents\n {5}\| {8}\| {5}\|/m);
    assert.equal(await diagram.evaluate('getComputedStyle(document.querySelector("pre")).whiteSpace'), 'pre');
    assert.equal(await page.evaluate('document.documentElement.scrollWidth'), 360);
  });

  it('shows rows as a table, and who caused and shared each boot', async () => {
    await open(shop);
    assert.deepEqual(await shown('#spec-2-0 tr'), [
      'country kilos cents',
      "✓ 'DE' 1 500",
      "✓ 'FR' 2 1100",
      "✕ 'FR' 2.5 1200 Why it failed",
    ]);
    assert.deepEqual(await shown('#spec-2-0 var'), ['kilos', 'country', 'cents']);
    await page.locator('#spec-2-0').getByText('Why it failed').click();
    assert.match((await shown('#spec-2-0 pre'))[0], /^Condition not satisfied/);
    const cells = await shown('.boot td');
    assert.deepEqual(
      cells.map((text) => text.replace(/^[<\d.]+ m?s$/, 'time')),
      [
        ['✓', 'nest(ShopModule)', 'Mailer PaymentGateway', 'Paying for a cart', 'Declined cards', 'time'],
        ['✓', 'nest(ShopModule)', '', 'Shipping rates', '', 'time'],
      ].flat(),
    );
  });

  it('is searched by the words of specs, blocks, beans, tags and rows', async () => {
    await open(shop);
    const found = async (words) => (await search(words), shown('.feature .name'));
    const rates = 'kilos kg to country cost cents cents';
    assert.deepEqual(await found('DECLINED'), ['sends no mail']);
    assert.deepEqual(await shown('nav a:not(.part)'), ['✓ Declined cards']);
    assert.deepEqual(await found('payments three parts'), ['splits a large sum']);
    assert.deepEqual(await found('paymentgateway once'), ['charges the card once', 'splits a large sum']);
    assert.deepEqual(await found('#kilos'), [rates]);
    assert.deepEqual([await found('1 kg to DE 500'), await shown('.row')], [[rates], ["✓ 'DE' 1 500"]]);
    assert.deepEqual([await found('zebra'), await shown('[role=status]')], [[], ['Nothing matches.']]);
    assert.deepEqual(
      [(await found('')).length, (await shown('.row')).length, await shown('[role=status]')],
      [4, 3, []],
    );
  });

  it('is narrowed to a status, and widens again for a link to what is hidden', async () => {
    await open(shop);
    await page.getByRole('button', { name: 'failed' }).click();
    assert.deepEqual(await shown('.row'), ["✕ 'FR' 2.5 1200 Why it failed"]);
    assert.deepEqual(await shown('h2'), ['FAILURES', 'SPECS']);
    await page.getByRole('button', { name: 'skipped' }).click();
    assert.deepEqual(await shown('.feature .name'), ['splits a large sum']);
    await page.getByRole('button', { name: 'skipped' }).click();
    await search('nest(shopmodule)');
    assert.deepEqual(await shown('h2'), ['BOOTS']);
    await page.getByRole('link', { name: 'Declined cards' }).click();
    assert.deepEqual(await shown(':target h3 .name'), ['Declined cards']);
  });

  it("has every failure of a parallel run, and mocha's totals", async () => {
    const { page: html, output } = recorded(OUTCOMES, '--retries', '1', ...PARALLEL);
    await open(html);
    const [passed, skipped, failed] = output.match(/\d+(?= (passing|pending|failing))/g);
    assert.deepEqual(await shown('.totals button'), [`${passed} passed`, `${failed} failed`, `${skipped} skipped`]);
    assert.deepEqual(await shown('.failure h3'), [
      'Outside of any spec',
      'Rows › lazy 2',
      'Rows › broken #n',
      'Rows › rolled',
      'Rows › empty',
      'Teardown › its teardown',
      'Cleanup › runs',
      'Setup › one, two',
      'Down › boots',
      'AlsoDown › boots',
    ]);
    assert.deepEqual((await shown('.failure:last-child pre')).slice(1), ['AggregateError: refused', 'Error: no host']);
    assert.deepEqual(await shown('#spec-0-0 > .remark'), ['3 attempts']);
    assert.deepEqual(await shown('#spec-2-2 > .quiet'), ['The rows ran as one test. 2 more passed rows not listed.']);
    assert.match((await shown('.boot.failed'))[0], /^✕ down Why it failed Down AlsoDown/);
  });

  it('keeps names, values and links from specs as text', async () => {
    const text = JSON.stringify(MARKUP);
    const { page: html } = recorded({
      'specbean.config.ts': config(`{ report: { log: 'out/run.json', page: 'out/index.html', title: ${text} } }`),
      'a.spec.ts': specs(`const text = ${text};
        const app = defineContext({ name: text, open() { throw new Error(text); } });
        @Spec @Title(text) @Narrative(text) @Tag('<script>') @Issue('javascript:alert(1)', text)
        @See('javascript:alert(2)', ' JavaScript:alert(3)', 'data:text/html,x', 'https://a.example/' + text)
        class A {
          @Where([{ [text]: text }]) ${text}() { expect: ${text}; text === ''; }
          @Ignore(text) @Feature skipped() {}
        }
        @Spec @Context(app) @StubBeans(text) class B { @Feature boots() {} }`),
    });
    // Without its content security policy, so that the escaping alone is on trial.
    await open(html, { bypassCSP: true });
    assert.equal(await page.title(), MARKUP);
    assert.deepEqual([await page.locator('script').count(), await page.locator('img').count()], [1, 0]);
    const places = ['h1', '#spec-0 h3 .name', '.narrative', '#spec-0-0 .name', 'dd', '#spec-0-0 th:nth-child(2)'];
    for (const place of [...places, '.boot td:nth-child(2) > code']) assert.deepEqual(await shown(place), [MARKUP]);
    assert.ok((await shown('#spec-0-0 .value'))[0].includes('<script>'));
    assert.ok((await page.locator('.row').getAttribute('title')).startsWith(MARKUP));
    assert.match((await shown('#spec-0 header .facts'))[0], /javascript:alert\(1\).*javascript:alert\(2\)/);
    const links = await page.locator('a:not([href^="#"])').all();
    assert.deepEqual(await Promise.all(links.map((link) => link.getAttribute('href'))), [
      `https://a.example/${MARKUP}`,
    ]);
    await search('<script>');
    assert.deepEqual([(await shown('.spec')).length, troubles], [2, []]);
  });

  it('is made from a stored log of version 1', async () => {
    await open(renderReport(readRunLog(STORED_LOG)));
    assert.deepEqual(await shown('.totals button'), ['4 passed', '1 failed', '1 skipped']);
  });
});
