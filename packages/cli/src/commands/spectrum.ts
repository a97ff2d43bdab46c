import { type Command, Option } from 'commander';
import { describeExcerpt, type Excerpt, excerptFieldsOf, excerptOf, warningsAbout } from '../audio/excerpt.js';
import { type AudioFlags, audioFlags } from '../audio/flags.js';
import { type Peak, peaksOf } from '../audio/peaks.js';
import { binsOf, type Frames, forEachPower, nearestPowerOfTwo } from '../audio/powers.js';
import { withWav } from '../audio/wav-file.js';
import { subcommand } from '../subcommand.js';
import type { Terminal } from '../terminal.js';
import { counted, rounded, table } from '../text.js';
import * as values from '../values.js';
import { loadWisdom } from '../wisdom-file.js';

interface Flags extends AudioFlags {
  readonly peaks: number;
}

export function spectrum(terminal: Terminal): Command {
  return subcommand('spectrum', {
    summary: 'list the strongest frequencies in a WAV file',
    details: 'Power is averaged over time, and a sine at full scale has amplitude 1 and level 0 dB.',
    flags: [
      new Option('--peaks <count>', 'the most peaks to list').argParser(values.wholeNumber(1)).default(10),
      ...audioFlags('a third of a second'),
    ],
    examples: ['note.wav', 'concert.wav --start 12:30 --end 12:35 --channel 1 --json'],
  })
    .argument('<input>', 'a WAV file')
    .action((input: string, flags: Flags) =>
      withWav(input, async (wav) => {
        loadWisdom(flags.wisdom, terminal);
        const excerpt = excerptOf(wav, flags);
        const frames = framesOf(excerpt, flags.nFft);
        const { nFft, count } = frames;
        const mean = new Float64Array(binsOf(nFft));
        const backend = await terminal.withProgress('spectrum', (onProgress) =>
          forEachPower(excerpt, frames, flags, onProgress, (power) => {
            for (let bin = 0; bin < mean.length; bin++) mean[bin] += power[bin] / count;
          }),
        );
        const { sampleRate } = wav.header;
        const peaks = peaksOf(mean, nFft, sampleRate).slice(0, flags.peaks);
        const lines = [
          `${input}: ${describeExcerpt(excerpt)}`,
          `${counted(count, 'frame')} of ${nFft} samples, with bins ${rounded(sampleRate / nFft)} Hz apart`,
          '',
          ...(peaks.length > 0 ? peakTable(peaks) : ['No peaks: the spectrum is silent or flat.']),
        ];
        terminal.result(
          { ...excerptFieldsOf(excerpt), nFft, frames: count, backend, peaks },
          lines,
          warningsAbout(wav),
        );
      }),
    );
}

/**
 * Frames that are spread evenly from the start of the excerpt to its end, so that no frame needs padding. They overlap
 * by at least 3/4, because the Blackman-Harris window gives little weight to samples away from its centre.
 */
function framesOf({ wav, length }: Excerpt, requestedNFft?: number): Frames {
  const defaultNFft = Math.min(2 ** 18, Math.max(256, nearestPowerOfTwo(wav.header.sampleRate / 3)));
  const nFft = requestedNFft ?? Math.min(length, defaultNFft);
  const steps = Math.ceil((length - nFft) / (nFft / 4));
  const hop = steps === 0 ? 0 : (length - nFft) / steps;
  return { nFft, window: 'blackmanharris', count: steps + 1, startOf: (frame) => Math.round(frame * hop) };
}

function peakTable(peaks: readonly Peak[]): string[] {
  const rows = peaks.map(({ frequency, level, amplitude }) => [
    frequency.toFixed(2),
    level.toFixed(1),
    amplitude.toPrecision(3),
  ]);
  return table([['Hz', 'dB', 'amplitude'], ...rows], 'right');
}
