// Prints the module of kernels: it plans sample problems, and keeps each shape that they need.
import type { PlanSpec } from '@omnifft/core';
import { planIR } from '@omnifft/core/backend';
import { schedule } from '../schedule.js';
import type { Shape } from '../shape.js';
import { TARGET } from '../target.js';
import { FRAME_SAMPLES } from './frame-samples.js';
import { printKernel } from './print.js';
import { DIRECT_SAMPLES, FILTER_SAMPLES, SYMMETRIC_SAMPLES } from './signal-samples.js';
import { streamSamples } from './stream-samples.js';

declare const console: { log(text: string): void };
declare const process: { argv: string[] };

const kernels = new Map<string, Shape>();

/**
 * Whether a butterfly uses only buffers and roots of unity. Guards, gathers and tables come in too many combinations to
 * print with every radix, so they are printed as separate map stages.
 */
function isPlain({ streams }: Shape): boolean {
  return streams.every(
    (stream) => stream.kind === 'buffer' || (stream.kind === 'coefficients' && stream.coefficients[0].op === 'root'),
  );
}

function collect(spec: PlanSpec, radices: readonly number[], acceptsButterfly: (shape: Shape) => boolean): void {
  const { plan, shapes } = schedule(planIR(spec, { ...TARGET, radices, tile: undefined }), acceptsButterfly);
  for (const [leaf, shape] of shapes) if (plan.stages.includes(leaf)) kernels.set(shape.key, shape);
}

const [COMPLEX, REAL] = [['fft', 'ifft'] as const, ['rfft', 'irfft'] as const];

function collectComplex(radices: readonly number[]): void {
  for (const radix of radices) for (const kind of COMPLEX) collect({ kind, shape: [radix ** 2] }, [radix], isPlain);
}

collectComplex(TARGET.radices);
const butterflies = new Set(kernels.keys());
const isSettled = ({ key }: Shape): boolean => butterflies.has(key);
for (const kind of REAL) collect({ kind, shape: [64] }, TARGET.radices, isSettled);
const inWorkspace = new Map(kernels);

for (const radix of TARGET.radices.filter((radix) => radix % 2 === 1)) {
  for (const kind of REAL) collect({ kind, shape: [radix ** 2] }, [radix], isPlain);
}
for (const key of kernels.keys()) butterflies.add(key);

// The set of butterflies is now fixed. These problems add the map stages of even, odd, prime and awkward lengths.
const LENGTHS = [64, 49, 3 ** 7, 97, 227, 3 * 97, 7 * 11 * 13];
for (const length of LENGTHS) {
  const specs: PlanSpec[] = [
    ...[...COMPLEX, ...REAL].map((kind) => ({ kind, shape: [length] })),
    { kind: 'fft', shape: [length], realInput: true },
  ];
  for (const spec of specs) collect(spec, TARGET.radices, isSettled);
}

const basic = new Set(kernels.keys());

// These problems add the map stages that split arrays and the other transforms usually need.
for (const length of LENGTHS) collect({ kind: 'fft', shape: [length], layout: 'split' }, TARGET.radices, isSettled);
for (const length of [64, 60]) {
  const window = Array.from({ length }, (_, at) => 1 + at);
  const specs: PlanSpec[] = [
    ...(['dct', 'idct', 'dst', 'idst'] as const).flatMap((kind) =>
      ([2, 4] as const).flatMap((type) =>
        (['backward', 'ortho'] as const).map((norm) => ({ kind, type, norm, shape: [length] })),
      ),
    ),
    { kind: 'convolve', shape: [length], kernelShape: [length] },
    { kind: 'convolve', shape: [1000 * length], kernelShape: [length] },
    { kind: 'stft', shape: [100 * length], window, hop: length / 4 },
  ];
  for (const spec of specs) collect(spec, TARGET.radices, isSettled);
}

// With no argument the module has what the Fourier functions need, and with `common` it has the rest of the above. Each
// further module has the maps that only some transforms need.
const [, , name] = process.argv;
const specs = {
  frames: FRAME_SAMPLES,
  filters: FILTER_SAMPLES,
  symmetric: SYMMETRIC_SAMPLES,
  direct: DIRECT_SAMPLES,
}[name];
const samples = name === 'streams' ? streamSamples(TARGET) : specs?.map((spec) => planIR(spec, TARGET));
if (samples) {
  // `hfft` and `ihfft` bring the module for symmetric data into a bundle without the common one.
  const present = name === 'symmetric' ? basic : new Set(kernels.keys());
  kernels.clear();
  for (const plan of samples) {
    for (const [leaf, shape] of schedule(plan, ({ key }) => present.has(key)).shapes)
      if (leaf.kind === 'map' && !present.has(shape.key)) kernels.set(shape.key, shape);
  }
}

// A compressed bundle stores a kernel cheaply if a similar one is near it. So a kernel's two forms are printed side by
// side, the kernels are sorted by their numbers of streams and of instructions, and their keys are listed apart.
const entries = [...kernels]
  .filter(([key]) => basic.has(key) === (name === undefined))
  .sort(([, a], [, b]) => a.streams.length - b.streams.length || a.instructions.length - b.instructions.length)
  .map(([key, shape]) => {
    const inside = inWorkspace.has(key) ? `, inWorkspace: ${printKernel(shape, true)}` : '';
    return { key, text: `{ anywhere: ${printKernel(shape, false)}${inside} }` };
  });

console.log(`// Generated by generate/main.js.
const KEYS = '${entries.map(({ key }) => key).join(' ')}';
const kernelsFor = (workspace) => [\n${entries.map(({ text }) => `${text},\n`).join('')}];
export function printedKernels(workspace) {
  const kernels = kernelsFor(workspace);
  return Object.fromEntries(KEYS.split(' ').map((key, at) => [key, kernels[at]]));
}`);
