import { launch } from 'puppeteer-core';
import { findFirefox } from '../scripts/devices/webgl.devices.js';
import { withDisplay } from './display.js';
import { serve } from './serve.js';

/** As `runInChromium`. Firefox has WebGL only where there is a display, so it runs under Xvfb. */
export function runInFirefox(program, { headers, prefs = {}, argument } = {}) {
  return withDisplay(async (env) => {
    const server = await serve(program, { headers, argument });
    let browser;
    try {
      const executablePath = findFirefox();
      browser = await launch({ browser: 'firefox', executablePath, env, extraPrefsFirefox: prefs, protocolTimeout: 0 });
      const page = await browser.newPage();
      await page.goto(server.url, { timeout: 0 });
      return await page.evaluate(() => globalThis.outcome);
    } finally {
      await browser?.close();
      server.close();
    }
  });
}
