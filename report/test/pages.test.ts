import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { marked } from 'marked';
import { type Browser, chromium } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { findChromium, IN_CI } from '../../scripts/devices/probes.js';
import { parseResults } from '../dist/format.js';
import { pageOf } from '../dist/node/html.js';
import { summaryOf } from '../dist/node/markdown.js';
import { serve } from '../dist/node/serve.js';
import { visitorSite } from '../dist/node/site.js';
import { scratchFolder, stored } from './helpers.js';

const HOSTILE =
  '</script><script>hacked=1</script><img src=x onerror="hacked=1"><!-- | [a](data:,) *b* `c` &amp; $& www.a.invalid';
const FIGURES = 10;

describe.skipIf(!IN_CI && !findChromium())('in Chromium', () => {
  let browser: Browser;
  beforeAll(async () => {
    const args = ['--enable-unsafe-webgpu', '--disable-background-networking', '--disable-component-update'];
    browser = await chromium.launch({ executablePath: findChromium(), args });
  });
  afterAll(() => browser.close());

  async function open(url, options) {
    const page = await browser.newPage(options);
    onTestFinished(() => page.close());
    page.setDefaultTimeout(0);
    const [errors, requests] = [[], []];
    page.on('pageerror', (error) => errors.push(error.message));
    page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
    page.on('request', (request) => requests.push(request.url()));
    await page.goto(url);
    return { page, errors, requests };
  }

  function openFile(html, options) {
    const path = join(scratchFolder(), 'index.html');
    writeFileSync(path, html);
    return open(pathToFileURL(path).href, options);
  }

  test('the stored file draws every figure from one file, and fits a phone', async () => {
    const { page, errors, requests } = await openFile(await pageOf(stored()), {
      viewport: { width: 360, height: 700 },
    });
    expect(errors).toEqual([]);
    expect(requests).toHaveLength(1);
    const drawn = await page.$$eval('figure.numbered', (figures) =>
      figures.map((each) => each.querySelector('.panel circle, .panel path, tbody td') !== null),
    );
    expect(drawn).toEqual(Array(FIGURES).fill(true));
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
    const text = await page.innerText('main');
    expect(text).toContain('Conformance, on a sample of the suite');
    expect(text).toContain('SwiftShader (software)');
    expect(text).not.toMatch(/SwiftShader(?! \(software\))|NaN|undefined|Infinity/);
  });

  /** Adds hostile text to every string that no pattern checks. A name gets the same text wherever it is used. */
  function hostileResults() {
    const results = stored();
    const [run] = results.runs;
    run.missing.push({ name: '# heading', reason: 'line\n\n- item', failed: true });
    run.platforms[0].backends[0].conformance.failures.push({ name: 'a', precision: 'b', strategy: 'c', message: 'd' });
    const kept = ['format', 'startedAt', 'base64', 'status'];
    const json = JSON.stringify(results, (key, value) =>
      typeof value === 'string' && !kept.includes(key) ? value + HOSTILE : value,
    );
    return parseResults(json, 'hostile');
  }

  test('hostile text stays text in the page, even without its security policy', async () => {
    const { page, errors, requests } = await openFile(await pageOf(hostileResults()), { bypassCSP: true });
    expect([errors, requests.length]).toEqual([[], 1]);
    expect(
      await page.evaluate(() => [
        globalThis.hacked,
        document.scripts.length,
        document.querySelectorAll('img, a').length,
      ]),
    ).toEqual([undefined, 2, 0]);
    expect(await page.locator('figure.numbered').count()).toBe(FIGURES);
    expect(await page.innerText('tbody th')).toBe(`Linux x64${HOSTILE}`);
  });

  test('hostile text stays text in the Markdown', async () => {
    const { page } = await openFile(`<meta charset="utf-8"><body>${marked(summaryOf(hostileResults()))}`);
    const tags = await page.$$eval('body *', (all) => [...new Set(all.map(({ localName }) => localName))]);
    expect(tags.sort()).toEqual(['h1', 'h2', 'li', 'p', 'table', 'tbody', 'td', 'th', 'thead', 'tr', 'ul']);
    expect(await page.innerText('td')).toBe(`Linux x64${HOSTILE}`);
    expect(await page.innerText('li')).toBe(`# heading${HOSTILE}: line - item${HOSTILE}`);
  });

  test('a visitor stops a run, runs again, sees the charts and downloads the file', async () => {
    const server = await serve(await visitorSite());
    onTestFinished(server.close);
    const { page, errors } = await open(server.url);
    const status = (text) => page.locator('#status', { hasText: text }).waitFor();
    await page.selectOption('[name=scope]', 'quick');
    await page.fill('[name=label]', 'My laptop');
    await page.evaluate(() => {
      for (const id of ['start', 'stop']) document.getElementById(id).click();
    });
    await status('Stopped.');
    expect(await page.isVisible('#download')).toBe(false);

    await page.evaluate(() => {
      globalThis.shares = [];
      const bar = document.getElementById('progress');
      new MutationObserver(() => shares.push(bar.value)).observe(bar, { attributes: true });
    });
    await page.click('#start');
    await status(/Done|Failed/);
    const shares = await page.evaluate(() => shares);
    expect(new Set(shares).size).toBeGreaterThan(5);
    expect(shares).toEqual(shares.toSorted((a, b) => a - b));
    expect(await page.locator('figure.numbered').count()).toBe(FIGURES);
    expect(await page.locator('.faults').count()).toBe(0);

    const [download] = await Promise.all([page.waitForEvent('download'), page.click('#download')]);
    const [run] = parseResults(readFileSync(await download.path(), 'utf8'), 'download').runs;
    expect(run).toMatchObject({
      label: 'My laptop',
      missing: [],
      platforms: ['webgpu', 'webgl', 'cpu'].map((api) => ({ api, runtime: { name: 'Chromium' } })),
    });
    const absent = run.platforms.flatMap(({ contestants }) => contestants.filter(({ available }) => !available));
    expect(absent.map(({ name }) => name)).toEqual(['native']);
    const [none, all] = run.platforms[0].optimisations[0].schedules.map(({ schedule }) => schedule);
    expect(none).toContain('dispatch 3');
    expect(all).not.toContain('dispatch 2');
    expect(errors).toEqual([]);
  });

  test("an example's page is served with its scripts bundled", async () => {
    const server = await serve(await visitorSite());
    onTestFinished(server.close);
    const { page, errors } = await open(`${server.url}examples/spectrogram`);
    await page.click('#test');
    await page.locator('#status', { hasText: /Loudest|Could not|failed/ }).waitFor();
    expect([await page.innerText('#status'), errors]).toEqual([expect.stringContaining('The backend is wasm'), []]);
    expect((await fetch(`${server.url}package.json`)).status).toBe(404);
  });
});
