import { basename, extname } from 'node:path';
import { type Command, Option } from 'commander';
import { describeExcerpt, excerptFieldsOf, excerptOf, warningsAbout } from '../audio/excerpt.js';
import { type AudioFlags, audioFlags } from '../audio/flags.js';
import { forEachPower } from '../audio/powers.js';
import { SpectrogramGrid } from '../audio/spectrogram-grid.js';
import { withWav } from '../audio/wav-file.js';
import { refusal } from '../failure.js';
import { overwriteFlag } from '../flags.js';
import { checkOutput, writeOutput } from '../output.js';
import { subcommand } from '../subcommand.js';
import type { Terminal } from '../terminal.js';
import { counted } from '../text.js';
import * as values from '../values.js';
import { loadWisdom } from '../wisdom-file.js';

interface Flags extends AudioFlags {
  readonly maxFrequency?: number;
  readonly mel?: boolean;
  readonly nMels?: number;
  readonly overwrite?: boolean;
}

const [COLUMNS, ROWS] = [1000, 512];
const RANGE_DECIBELS = 100;
const MEL_BANDS = 128;

export function spectrogram(terminal: Terminal): Command {
  return subcommand('spectrogram', {
    summary: 'draw the frequencies in a WAV file against time',
    details: 'Each pixel shows the highest level that falls in it.',
    flags: [
      overwriteFlag(),
      new Option('--max-frequency <hertz>', 'the top of the picture (default: half the sample rate)').argParser(
        values.hertz,
      ),
      new Option('--mel', 'draw mel bands in place of bins'),
      new Option('--n-mels <count>', `how many; it implies --mel (default: ${MEL_BANDS})`).argParser(
        values.wholeNumber(1, ROWS),
      ),
      ...audioFlags('40 ms'),
    ],
    examples: ['birds.wav birds.png', 'talk.wav talk.svg --start 1:00 --end 1:05 --max-frequency 5000 --n-fft 512'],
  })
    .argument('<input>', 'a WAV file')
    .argument('<output>', 'the .png or .svg file to write')
    .action((input: string, output: string, flags: Flags) =>
      withWav(input, async (wav) => {
        const { overwrite = false, maxFrequency = Infinity, nMels = flags.mel ? MEL_BANDS : undefined } = flags;
        const type = extname(output).toLowerCase();
        if (type !== '.png' && type !== '.svg')
          throw refusal(`the output must end in .png or .svg; received ${output}`);
        checkOutput(output, overwrite);
        loadWisdom(flags.wisdom, terminal);
        const excerpt = excerptOf(wav, flags);
        const grid = new SpectrogramGrid(
          excerpt,
          COLUMNS,
          ROWS,
          Math.min(maxFrequency, wav.header.sampleRate / 2),
          flags.nFft,
          nMels,
        );
        const backend = await terminal.withProgress('spectrogram', (onProgress) =>
          forEachPower(excerpt, grid.frames, flags, onProgress, (power, frame) => grid.add(power, frame)),
        );

        const excerptFields = excerptFieldsOf(excerpt);
        const { nFft, count } = grid.frames;
        const levels = colourRangeFor(grid.loudestLevel());
        const subtitle = `${describeExcerpt(excerpt)}; Hann window of ${nFft} samples${nMels ? `; ${counted(nMels, 'mel band')}` : ''}`;
        // The drawing libraries are imported only here, so that the other commands start sooner.
        const [{ drawChart }, { toPng }] = await Promise.all([
          import('../picture/chart.js'),
          import('../picture/raster.js'),
        ]);
        const svg = drawChart({
          grid,
          title: basename(input),
          subtitle,
          seconds: [excerptFields.start, excerptFields.end],
          levels,
        });
        writeOutput(output, type === '.svg' ? svg : await toPng(svg), overwrite);
        const fields = {
          output,
          ...excerptFields,
          nFft,
          frames: count,
          backend,
          maxFrequency: grid.maxFrequency,
          levels,
          nMels: nMels ?? null,
        };
        terminal.result(fields, [`Wrote ${output}: ${subtitle}`], warningsAbout(wav));
      }),
    );
}

/**
 * The levels at the two ends of the colour scale. The top is the loudest level rounded up to 10 dB. An excess of up to
 * 0.1 dB is ignored, so that rounding error in a full-scale tone does not raise the top from 0 to 10 dB.
 */
function colourRangeFor(loudest: number): [number, number] {
  const top = loudest === -Infinity ? 0 : 10 * Math.ceil((loudest - 0.1) / 10);
  return [top - RANGE_DECIBELS, top];
}
