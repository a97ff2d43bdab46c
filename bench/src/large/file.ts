import { execFileSync } from 'node:child_process';
import { appendFileSync, closeSync, mkdtempSync, openSync, readSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { mebibytes } from '../report/text.js';
import { Cube } from './cube.js';

/** Transforms a file in a process that does nothing else, so that its peak memory is the transform's. */
export function measureFile(side: number, backend: string, parent: string): string {
  const cube = new Cube(side);
  const folder = mkdtempSync(join(parent, 'omnifft-bench-'));
  const [input, output] = ['input.npy', 'output.npy'].map((name) => join(folder, name));
  const values = new Float32Array(cube.planeScalars);
  try {
    const text = `{'descr': '<c8', 'fortran_order': False, 'shape': (${cube.shape.join(', ')})}`;
    appendFileSync(input, `${`\x93NUMPY\x01\x00\x76\x00${text}`.padEnd(127)}\n`, 'latin1');
    for (let plane = 0; plane < side; plane++) {
      cube.fill(values, plane);
      appendFileSync(input, new Uint8Array(values.buffer));
    }

    const program = fileURLToPath(new URL('file-process.js', import.meta.url));
    const args = [program, input, output, backend, String(cube.memoryLimit)];
    const report = JSON.parse(execFileSync(process.execPath, args, { encoding: 'utf8' }));

    const [descriptor, start] = [openSync(output, 'r'), statSync(output).size - cube.bytes];
    const error = cube.check((plane) => {
      readSync(descriptor, values, 0, values.byteLength, start + plane * values.byteLength);
      return values;
    });
    closeSync(descriptor);
    return [
      `file: ${cube}, on ${report.backend}`,
      `  ${report.seconds.toFixed(1)} s, ${report.cpuSeconds.toFixed(1)} s of CPU, error ${error.toExponential(1)}`,
      `  peak memory of the process: ${mebibytes(report.peakBytes)}`,
    ].join('\n');
  } finally {
    rmSync(folder, { recursive: true });
  }
}
