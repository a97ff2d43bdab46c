import { chromium } from 'playwright-core';
import { findChromium } from '../scripts/devices/probes.js';
import { runInBrowser } from './serve.js';

const QUIET = ['--disable-quic', '--disable-background-networking', '--disable-component-update', '--disable-sync'];

export const launchChromium = (flags) =>
  chromium.launch({ executablePath: findChromium(), args: [...QUIET, ...flags] });

/** Bundles and minifies one of `programs/`, serves it on loopback, and returns what its default export gives in Chromium. */
export function runInChromium(program, { headers = {}, flags = [], argument } = {}) {
  return runInBrowser(() => launchChromium(flags), program, { headers, argument });
}
