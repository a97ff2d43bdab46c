// The families that can run in chunks. This is an entry of its own, which only code that is loaded on demand imports. A
// dynamic import in each family would make bundlers wrap every module that the chunks share with the rest.

import { decompose as convolutionChunks } from './convolution/chunks.js';
import { convolution } from './convolution/family.js';
import type { Chunking } from './family.js';
import { decompose as fourierChunks } from './fourier/chunks/index.js';
import { fourier } from './fourier/family.js';
import { decompose as framesChunks } from './frames/chunks.js';
import { frames } from './frames/family.js';
import { decompose as poissonChunks } from './poisson/chunks.js';
import { poisson } from './poisson/family.js';
import { decompose as spectraChunks } from './spectra/chunks.js';
import { spectra } from './spectra/family.js';
import { decompose as trigChunks } from './trig/chunks.js';
import { trig } from './trig/family.js';

/** For each kind that can run in chunks, how its problems are taken apart. */
export function chunkingsByKind(): Map<string, Chunking> {
  const families = [
    [fourier, fourierChunks],
    [trig, trigChunks],
    [convolution, convolutionChunks],
    [frames, framesChunks],
    [spectra, spectraChunks],
    [poisson, poissonChunks],
  ] as const;
  return new Map(families.flatMap(([{ kinds }, decompose]) => kinds.map((kind) => [kind, { decompose }] as const)));
}
