import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';

/** Ends a child whose call never finishes, so that the other measurements are still made and written. */
const TIME_LIMIT_MS = 600_000;
const MAX_REPLY_BYTES = 2 ** 26;

/**
 * Runs a script of this folder in a new process, with this process's flags. The script gets `request` as JSON in its
 * one argument, and prints its reply as JSON. Rejects if the process does not end normally.
 */
export function runInNewProcess<Reply>(script: string, request: object): Promise<Reply> {
  const args = [...process.execArgv, fileURLToPath(new URL(script, import.meta.url)), JSON.stringify(request)];
  return new Promise<string>((resolve, reject) => {
    execFile(
      process.execPath,
      args,
      { timeout: TIME_LIMIT_MS, maxBuffer: MAX_REPLY_BYTES },
      (error, stdout, stderr) => {
        if (!error) return resolve(stdout);
        const thrown = /^(?:\w*Error\b|FATAL ERROR).*/m.exec(stderr)?.[0];
        reject(new Error(thrown ?? `the process ended with ${error.signal ?? error.code}`));
      },
    );
  }).then((text) => JSON.parse(text));
}
