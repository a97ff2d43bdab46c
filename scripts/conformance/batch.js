import { fork } from 'node:child_process';
import { once } from 'node:events';
import { tmpdir } from 'node:os';
import { keyOf } from './suite.js';

const SILENT_MINUTES = 30;

/**
 * Runs cases in a process of their own, and gives the description of its device. If that process crashes or hangs, the
 * case that it was on fails, and the later ones get no result. Rejects if the backend cannot be opened.
 */
export async function runBatch(backendName, env, cases, onResult) {
  const child = fork(new URL('worker.js', import.meta.url), {
    env: { XDG_RUNTIME_DIR: tmpdir(), ...process.env, ...env },
    stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
  });
  const waiting = new Map(cases.map((info) => [keyOf(info), info]));
  let [device, cause, lastLine] = [];
  const watchdog = setTimeout(() => {
    cause = `it gave no result for ${SILENT_MINUTES} minutes`;
    child.kill('SIGKILL');
  }, SILENT_MINUTES * 60_000);
  child.stderr.on('data', (text) => {
    lastLine = String(text).trim().split('\n').at(-1);
  });
  child.on('message', (message) => {
    watchdog.refresh();
    device ??= message.device;
    cause ??= message.unavailable;
    if (!message.result) return;
    waiting.delete(keyOf(message.result));
    onResult(message.result, device);
  });
  child.send({ backendName, keys: [...waiting.keys()] });

  const [code, signal] = await once(child, 'close').finally(() => clearTimeout(watchdog));
  cause ??= `its process ended with ${signal ?? `code ${code}`}${lastLine ? `: ${lastLine}` : ''}`;
  if (device === undefined) throw new Error(`${backendName} could not be opened: ${cause}`);
  const [current] = waiting.values();
  if (current) onResult({ ...current, passed: false, failure: { check: 'exception', message: cause } }, device);
  return device;
}
