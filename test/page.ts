import { chromium } from 'playwright-core';
import { findChromium } from '../scripts/devices/probes.js';
import { serve } from './serve.js';

const QUIET = ['--disable-quic', '--disable-background-networking', '--disable-component-update', '--disable-sync'];

/** Bundles and minifies one of `programs/`, serves it on loopback, and returns what its default export gives in Chromium. */
export async function runInChromium(program, { headers = {}, flags = [], argument } = {}) {
  const server = await serve(program, { headers, argument });
  let browser;
  try {
    browser = await chromium.launch({ executablePath: findChromium(), args: [...QUIET, ...flags] });
    const page = await browser.newPage();
    await page.goto(server.url, { timeout: 0 });
    return await page.evaluate(() => globalThis.outcome);
  } finally {
    await browser?.close();
    server.close();
  }
}
