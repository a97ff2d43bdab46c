import { failureOf } from '../check/verdict.js';
import type { Method } from '../results.js';
import { FUNCTION_CONTESTANT } from '../suites.js';
import { workloadLabel } from '../workload.js';
import { measureColdStart } from './cold-start.js';
import { runInNewProcess } from './new-process.js';
import { drawWorkloads, NEW_SIZE_CASES } from './new-size-cases.js';
import type { Checked, FirstCallResults, NewSizesRecord, StallRecord, StreamRecord } from './records.js';
import { measureStall, stallWorkloads } from './stalls.js';
import { measureStream, streamRows } from './streams.js';
import { formatColdStart, formatNewSizes, formatStalls, formatStreams } from './tables.js';

/**
 * A suite that times calls which cannot be repeated, because only the first is of interest. It measures in new
 * processes, so it runs only in Node, and its work and contestants are fixed.
 */
export interface FirstCallSuite {
  readonly name: string;
  readonly title: string;
  run(
    settings: { readonly method: Method; readonly quick: boolean },
    onStep: (label: string) => void,
  ): Promise<{ results: FirstCallResults; text: string }>;
}

export const FIRST_CALL_SUITES: readonly FirstCallSuite[] = [
  {
    name: 'new-sizes',
    title: 'Functions of omnifft/sync on sizes that the process has not seen',
    async run({ method, quick }, onStep) {
      const newSizes: NewSizesRecord[] = [];
      for (const newSizeCase of NEW_SIZE_CASES) {
        const drawn = drawWorkloads(newSizeCase, quick);
        onStep(drawn.label);
        const measured = await runInNewProcess<Pick<NewSizesRecord, 'contestants' | 'measurements'>>(
          'new-sizes-process.js',
          { ...drawn, method },
        ).catch((error) => ({
          contestants: [],
          measurements: [{ contestant: FUNCTION_CONTESTANT, ours: true, ...failureOf(error) }],
        }));
        newSizes.push({ ...drawn, ...measured });
      }
      return { results: { newSizes }, text: formatNewSizes(newSizes) };
    },
  },
  {
    name: 'cold-start',
    title: 'In a new process, from before the import to the first spectrum of 2048 real points',
    async run({ method }, onStep) {
      onStep(`${method.rounds} rounds`);
      const coldStart = await measureColdStart(method.rounds);
      return { results: { coldStart }, text: formatColdStart(coldStart) };
    },
  },
  {
    name: 'stalls',
    title: 'How long an asynchronous function holds the event loop',
    async run({ quick }, onStep) {
      const stalls: StallRecord[] = [];
      for (const workload of stallWorkloads(quick)) {
        onStep(workloadLabel(workload));
        for (const sharedArrayBuffer of [true, false]) stalls.push(await measureStall(workload, sharedArrayBuffer));
      }
      return { results: { stalls }, text: formatStalls(stalls) };
    },
  },
  {
    name: 'streams',
    title: 'The slowest block of each stream, for 128 samples at 48 kHz, in Node and in an AudioWorklet',
    async run({ method, quick }, onStep) {
      const streams: StreamRecord[] = [];
      for (const row of streamRows(method.rounds, quick)) {
        onStep(`${row.stream} on ${row.backend} in ${row.host}`);
        streams.push(await measureStream(row));
      }
      return { results: { streams }, text: formatStreams(streams) };
    },
  },
];

export function firstCallMeasurements({
  newSizes = [],
  coldStart,
  stalls = [],
  streams = [],
}: FirstCallResults): Checked[] {
  return [
    ...newSizes.flatMap(({ measurements }) => measurements),
    ...(coldStart?.measurements ?? []),
    ...[...stalls, ...streams].map(({ measurement }) => measurement),
  ];
}
