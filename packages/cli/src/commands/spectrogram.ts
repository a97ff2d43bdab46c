import { basename, extname } from 'node:path';
import { type Command, Option } from 'commander';
import { describeExcerpt, excerptOf, factsOf, warningsAbout } from '../audio/excerpt.js';
import { type AudioFlags, audioFlags } from '../audio/flags.js';
import { Grid } from '../audio/grid.js';
import { forEachPower } from '../audio/powers.js';
import { withWav } from '../audio/wav-file.js';
import { refusal } from '../failure.js';
import { overwriteFlag } from '../flags.js';
import { checkOutput, writeOutput } from '../output.js';
import { subcommand } from '../subcommand.js';
import type { Terminal } from '../terminal.js';
import * as values from '../values.js';
import { loadWisdom } from '../wisdom-file.js';

interface Flags extends AudioFlags {
  readonly maxFrequency?: number;
  readonly overwrite?: boolean;
}

const [COLUMNS, ROWS] = [1000, 512];
const RANGE_DECIBELS = 100;

export function spectrogram(terminal: Terminal): Command {
  return subcommand('spectrogram', {
    summary: 'draw the frequencies in a WAV file against time',
    details: 'Each pixel shows the highest level that falls in it.',
    flags: [
      overwriteFlag(),
      new Option('--max-frequency <hertz>', 'the top of the picture (default: half the sample rate)').argParser(
        values.hertz,
      ),
      ...audioFlags('40 ms'),
    ],
    examples: ['birds.wav birds.png', 'talk.wav talk.svg --start 1:00 --end 1:05 --max-frequency 5000 --n-fft 512'],
  })
    .argument('<input>', 'a WAV file')
    .argument('<output>', 'the .png or .svg file to write')
    .action((input: string, output: string, flags: Flags) =>
      withWav(input, async (wav) => {
        const { overwrite = false, maxFrequency = Infinity } = flags;
        const type = extname(output).toLowerCase();
        if (type !== '.png' && type !== '.svg')
          throw refusal(`the output must end in .png or .svg; received ${output}`);
        checkOutput(output, overwrite);
        loadWisdom(flags.wisdom, terminal);
        const excerpt = excerptOf(wav, flags);
        const grid = new Grid(excerpt, COLUMNS, ROWS, Math.min(maxFrequency, wav.header.sampleRate / 2), flags.nFft);
        const backend = await terminal.withProgress('spectrogram', (onProgress) =>
          forEachPower(excerpt, grid.frames, flags, onProgress, (power, frame) => grid.add(power, frame)),
        );

        const facts = factsOf(excerpt);
        const { nFft, count } = grid.frames;
        const levels = levelsUnder(grid.loudestLevel());
        const subtitle = `${describeExcerpt(excerpt)}; Hann window of ${nFft} samples`;
        // The other commands start sooner without the drawing libraries.
        const [{ drawChart }, { toPng }] = await Promise.all([
          import('../picture/chart.js'),
          import('../picture/raster.js'),
        ]);
        const svg = drawChart({ grid, title: basename(input), subtitle, seconds: [facts.start, facts.end], levels });
        writeOutput(output, type === '.svg' ? svg : await toPng(svg), overwrite);
        const fields = { output, ...facts, nFft, frames: count, backend, maxFrequency: grid.maxFrequency, levels };
        terminal.result(fields, [`Wrote ${output}: ${subtitle}`], warningsAbout(wav));
      }),
    );
}

/** The colours end at a round level. A tenth of a decibel over it is rounding, not a reason for the next. */
function levelsUnder(loudest: number): [number, number] {
  const top = loudest === -Infinity ? 0 : 10 * Math.ceil((loudest - 0.1) / 10);
  return [top - RANGE_DECIBELS, top];
}
