// Measures transforms out of core; see docs/large.md.
import { tmpdir } from 'node:os';
import { parseArgs } from 'node:util';
import { measureFile } from './file.js';
import { measureLimited } from './limited.js';

const { values: options } = parseArgs({
  options: {
    backend: { type: 'string', default: 'auto' },
    'file-side': { type: 'string', default: '512' },
    'memory-side': { type: 'string', default: '256' },
    rounds: { type: 'string', default: '7' },
    folder: { type: 'string', default: tmpdir() },
  },
});

function count(name: 'file-side' | 'memory-side' | 'rounds', least: number): number {
  const value = Number(options[name]);
  if (Number.isInteger(value) && value >= least) return value;
  throw new Error(`--${name} must be an integer of at least ${least}; received ${options[name]}`);
}

const [fileSide, memorySide, rounds] = [count('file-side', 0), count('memory-side', 0), count('rounds', 1)];
if (memorySide > 0) console.log(await measureLimited(memorySide, options.backend, rounds));
if (fileSide > 0) console.log(measureFile(fileSide, options.backend, options.folder));
