import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('..', import.meta.url));

const env = {
  ...process.env,
  TURBO_TELEMETRY_DISABLED: '1',
  TURBO_NO_UPDATE_NOTIFIER: '1',
  DEBIAN_FRONTEND: 'noninteractive',
};

/** Runs a fixed command line in the repository's root, and returns its exit code. */
export function attempt(command, stdio = 'inherit') {
  return spawnSync(command, { cwd: ROOT, env, shell: true, stdio }).status ?? 1;
}

/** The same for a Node script, with no shell, which would expand a `$` or a backtick in its arguments. */
export function attemptScript(path, words) {
  return spawnSync(process.execPath, [path, ...words], { cwd: ROOT, env, stdio: 'inherit' }).status ?? 1;
}

/** Ends this process if the command fails. Its output is shown only then, and its title on standard error. */
export function step(title, command) {
  console.error(`${title}…`);
  const { status, stdout, stderr } = spawnSync(command, {
    cwd: ROOT,
    env,
    shell: true,
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  });
  if (status === 0) return;
  console.error(`${stdout}${stderr}\nFailed: ${command}`);
  process.exit(status ?? 1);
}
