import { spawn } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { IN_CI } from '../../../scripts/devices/probes.js';

const ROOT = fileURLToPath(new URL('../../..', import.meta.url));
/** Far longer than any job here takes, so that reaching it means a hang. */
export const JOB_TIMEOUT_MS = 300_000;

/** Whether to skip a test that needs this device. In CI nothing is skipped, so a missing device fails its tests. */
export const lacks = (device) => !IN_CI && !device.isPresent();

/** Runs a program, named from the repository's root, on each rank. */
export function launch(device, ranks, program, args = [], env = {}) {
  const [command, ...flags] = device.launcher;
  const job = spawn(command, [...flags, '-np', String(ranks), process.execPath, program, ...args], {
    cwd: ROOT,
    env: { ...process.env, ...device.env, ...env },
    stdio: ['ignore', 'pipe', 'pipe'],
    timeout: JOB_TIMEOUT_MS,
  });
  const output = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr']) {
    job[stream].setEncoding('utf8').on('data', (text) => {
      output[stream] += text;
    });
  }
  return new Promise((resolve, reject) => {
    job.on('error', reject);
    job.on('close', (status) => {
      if (job.killed) reject(new Error(`${program} hung:\n${output.stdout}${output.stderr}`));
      else resolve({ status, ...output });
    });
  });
}

/** Runs one of `programs/`, which must succeed, and gives the JSON that it prints. */
export async function reportOf(device, ranks, name, args = [], env = {}) {
  const { status, stdout, stderr } = await launch(device, ranks, `packages/mpi/test/programs/${name}.js`, args, env);
  if (status !== 0) throw new Error(`${name} exited with ${status}:\n${stdout}${stderr}`);
  return JSON.parse(stdout);
}
