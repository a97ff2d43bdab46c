import { readFileSync } from 'node:fs';
import { estimate } from '@omnifft/mpi';
import { expect, test } from 'vitest';
import { OPEN_MPI } from '../../../scripts/devices/mpi.devices.js';
import { lacks, launch } from './launch.js';

const page = readFileSync(new URL('../../../docs/mpi.md', import.meta.url), 'utf8');

test("the page's projection is the cost model's", () => {
  const spec = { kind: 'fft', shape: [1024, 1024, 1024], precision: 'f64', order: 'transposed' };
  const expected = [4, 16, 64, 256, 1024, 2048, 4096].map((ranks) => {
    const [slab, pencil] = ['slab', 'pencil'].map((decomposition) => estimate(spec, { ranks, decomposition }));
    const cells = ({ seconds, exchange }) => [(seconds * 1000).toFixed(1), exchange];
    return [String(ranks), ...cells(slab), ...cells(pencil), pencil.grid.join(' × ')];
  });
  const rows = page.match(/^\| +\d.*/gm).map((row) => row.split(/ *\| */).slice(1, -1));
  expect(rows).toEqual(expected);
});

test.skipIf(lacks(OPEN_MPI))('the example runs, and explains itself as the page shows', async () => {
  const { status, stdout, stderr } = await launch(OPEN_MPI, 4, 'examples/cluster.js');
  expect(status, stderr).toBe(0);
  expect(Number(stdout.match(/largest error: (.+)/)[1])).toBeLessThan(1e-11);
  // Versions and backends differ between machines.
  const portable = (text) => text.replace(/MPI v[^,]*/, '').replace(/ on \w+;/g, '');
  expect(portable(stdout)).toContain(portable(page.match(/```text\n(.*?)```/s)[1]));
});
