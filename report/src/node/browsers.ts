import { type Progress, readProgress } from '../run/progress.js';
import type { ScopeName } from '../run/scope.js';
import type { Launcher } from './launcher.js';
import { serve } from './serve.js';
import { measuringSite, type StaticSite } from './site.js';

/** What Playwright and Puppeteer have in common. */
interface Browser {
  newPage(): Promise<{
    on(event: 'console', listener: (message: { text(): string }) => void): unknown;
    goto(url: string, options: { timeout: number }): Promise<unknown>;
    evaluate(expression: string): Promise<unknown>;
    close(): Promise<void>;
  }>;
  close(): Promise<void>;
}

const CHROMIUM_FLAGS = [
  '--enable-unsafe-webgpu',
  '--enable-gpu',
  '--disable-background-networking',
  '--disable-component-update',
];
const FIREFOX_PREFERENCES = {
  'dom.webgpu.enabled': true,
  'gfx.webgpu.ignore-blocklist': true,
  'dom.max_script_run_time': 0,
};

/**
 * Measures platforms in browsers. A browser stays open from one of its platforms to the next, since starting it takes
 * longer than a quick run.
 */
export class Browsers {
  private site?: StaticSite;
  private current?: { readonly runtime: string; readonly browser: Browser };

  /** Measures one platform in a new page, and returns the `Outcome` as JSON. */
  async measure(launcher: Launcher, scope: ScopeName, progress: Progress, signal: AbortSignal): Promise<string> {
    this.site ??= await measuringSite('automated');
    const server = await serve(this.site);
    try {
      if (this.current?.runtime !== launcher.runtime) await this.close();
      this.current ??= { runtime: launcher.runtime, browser: await openBrowser(launcher) };
      signal.addEventListener('abort', () => this.close());
      const page = await this.current.browser.newPage();
      page.on('console', (message) => readProgress(message.text(), progress));
      await page.goto(server.url, { timeout: 0 });
      const outcome = await page.evaluate(`measure('${launcher.api}', '${scope}')`);
      await page.close();
      return outcome as string;
    } catch (error) {
      await this.close();
      throw error;
    } finally {
      server.close();
    }
  }

  async close(): Promise<void> {
    const browser = this.current?.browser;
    this.current = undefined;
    // Closing a browser that has crashed throws, and there is nothing more to do about it.
    await browser?.close().catch(() => {});
  }
}

/**
 * Starts Chromium with Playwright, and Firefox with Puppeteer, since Playwright can drive only its own build of
 * Firefox.
 */
async function openBrowser({ runtime, command: [executablePath], env: extra }: Launcher): Promise<Browser> {
  const env = { ...process.env, ...extra };
  if (runtime === 'Chromium') {
    return (await import('playwright-core')).chromium.launch({ executablePath, env, args: CHROMIUM_FLAGS });
  }
  const options = { executablePath, env, extraPrefsFirefox: FIREFOX_PREFERENCES, protocolTimeout: 0, timeout: 120_000 };
  return (await import('puppeteer-core')).launch({ browser: 'firefox', ...options });
}
