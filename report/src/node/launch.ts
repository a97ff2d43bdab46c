import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import type { Outcome } from '../run/outcome.js';
import { type Progress, readProgress } from '../run/progress.js';
import type { ScopeName } from '../run/scope.js';
import type { Browsers } from './browsers.js';
import type { Launcher } from './launcher.js';
import { inPackage } from './site.js';

const SILENT_MINUTES = 15;

/**
 * Measures one platform in a process or page of its own. Rejects if that crashes, or reports no progress for a long
 * time.
 */
export async function launch(
  launcher: Launcher,
  scope: ScopeName,
  progress: Progress,
  browsers: Browsers,
): Promise<Outcome> {
  if (launcher.absent) return { absent: launcher.absent };
  const stop = new AbortController();
  const watchdog = setTimeout(
    () => stop.abort(new Error(`no progress for ${SILENT_MINUTES} minutes`)),
    SILENT_MINUTES * 60_000,
  );
  const watched: Progress = (share, task) => {
    watchdog.refresh();
    progress(share, task);
  };
  const isBrowser = launcher.runtime === 'Chromium' || launcher.runtime === 'Firefox';
  try {
    const args = [launcher, scope, watched, stop.signal] as const;
    return JSON.parse(await (isBrowser ? browsers.measure(...args) : measureInChildProcess(...args)));
  } catch (error) {
    throw stop.signal.reason ?? error;
  } finally {
    clearTimeout(watchdog);
  }
}

async function measureInChildProcess(
  { command, api, env }: Launcher,
  scope: ScopeName,
  progress: Progress,
  signal: AbortSignal,
): Promise<string> {
  const folder = mkdtempSync(join(tmpdir(), 'omnifft-report-'));
  try {
    const file = join(folder, 'outcome.json');
    const child = spawn(command[0], [...command.slice(1), inPackage('dist/node/child.js'), api, scope, file], {
      env: { XDG_RUNTIME_DIR: folder, ...process.env, NO_COLOR: '1', ...env },
      stdio: ['ignore', 'pipe', 'pipe'],
      signal,
    });
    const errorLines: string[] = [];
    createInterface(child.stdout).on('line', (line) => readProgress(line, progress));
    createInterface(child.stderr).on('line', (line) => errorLines.push(line.trim()));
    const [code, exitSignal] = await once(child, 'close');
    if (code === 0) return readFileSync(file, 'utf8');
    const cause = errorLines.findLast((line) => /^\w*error\b|panic/i.test(line)) ?? errorLines.findLast(Boolean);
    throw new Error(`it ended with ${exitSignal ?? `code ${code}`}${cause ? `: ${cause}` : ''}`);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
