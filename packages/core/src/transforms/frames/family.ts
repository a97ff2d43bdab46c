import type { Family, Problem } from '../family.js';
import type { ChannelizeSpec } from './channelize.js';
import { channelizeProblem } from './channelize.js';
import type { ShortTimeSpec } from './framing.js';
import { istftProblem } from './istft.js';
import { stftProblem } from './stft.js';

export { channelizeBlocks, frameBlocks, istftBlocks } from './blocks.js';
export { type ChannelizeSpec, channelizeProblem, depthOf } from './channelize.js';
export { binCount, checkFrameLength, FRAMING_KEYS, framingOf, type ShortTimeSpec, signalLength } from './framing.js';
export { istftProblem } from './istft.js';
export { stftProblem } from './stft.js';
export { windowOf } from './windows.js';

/** Transforms that cut a signal into frames, or join frames into a signal. */
export const frames = {
  kinds: ['stft', 'istft', 'channelize'],
  problemOf(spec: ShortTimeSpec | ChannelizeSpec): Problem {
    if (spec.kind === 'channelize') return channelizeProblem(spec);
    return spec.kind === 'stft' ? stftProblem(spec) : istftProblem(spec);
  },
  loadChunking: () => import('./chunks.js'),
} satisfies Family<ShortTimeSpec | ChannelizeSpec>;
