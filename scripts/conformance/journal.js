import { execFileSync } from 'node:child_process';
import { appendFileSync, existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../shell.js';
import { keyOf } from './suite.js';

function revision() {
  try {
    return execFileSync('git', ['describe', '--always', '--dirty'], { cwd: ROOT, stdio: 'pipe' }).toString().trim();
  } catch {
    return 'unknown';
  }
}

/** A line that an interrupted run left unfinished gives nothing, so its case runs again. */
function parsed(line) {
  try {
    return JSON.parse(line) ?? [];
  } catch {
    return [];
  }
}

/** The latest result of each case that the files of a folder hold for one device, by the case's key. */
export function readResults(folder, backend, device) {
  const files = existsSync(folder) ? readdirSync(folder).filter((file) => file.endsWith('.jsonl')) : [];
  const results = files
    .flatMap((file) => readFileSync(join(folder, file), 'utf8').split('\n').flatMap(parsed))
    .filter((result) => result.backend === backend && result.device === device)
    .sort((a, b) => a.time - b.time);
  return new Map(results.map((result) => [keyOf(result), result]));
}

/** Gives a function that appends a result to a file of this run's own, so that shards can share a folder. */
export function resultWriter(folder, backend) {
  mkdirSync(folder, { recursive: true });
  const file = join(folder, `${backend}-${Date.now()}-${process.pid}.jsonl`);
  const common = { backend, revision: revision() };
  return (result, device) =>
    appendFileSync(file, `${JSON.stringify({ ...result, ...common, device, time: Date.now() })}\n`);
}
