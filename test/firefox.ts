import { launch } from 'puppeteer-core';
import { findFirefox } from '../scripts/devices/webgl.devices.js';
import { withDisplay } from './display.js';
import { runInBrowser } from './serve.js';

/** As `runInChromium`. Firefox has WebGL only where there is a display, so it runs under Xvfb. */
export function runInFirefox(program, { headers, prefs = {}, argument } = {}) {
  const options = { browser: 'firefox', executablePath: findFirefox(), extraPrefsFirefox: prefs, protocolTimeout: 0 };
  return withDisplay((env) => runInBrowser(() => launch({ ...options, env }), program, { headers, argument }));
}
