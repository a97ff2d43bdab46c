// Each transform of this family is one pass. The signal is viewed as rows one hop long, so that a frame depends on a few
// consecutive rows, or a row on a few consecutive frames, and neighbouring chunks of the input overlap by the rest. The
// views supply the padding beyond both ends, so the first and last chunks run the same program as the others.

import { inputArray, OUTPUT_ARRAY } from '../../chunking/decomposition.js';
import type { ChunkLimits, ChunkPass, PassOperand } from '../../chunking/pass.js';
import { inDigits, placed, scalarsPer, type View, wholeView } from '../../chunking/view.js';
import { sum, ZERO } from '../../ir/affine.js';
import type { HostArray } from '../../math/ring.js';
import type { Draft } from '../../planner/draft.js';
import type { Grid, Point } from '../../planner/grid.js';
import { packedLayout } from '../../problem/layout.js';
import type { Chunking } from '../family.js';
import { emitFilterBank, type FilterBank } from './channelize.js';
import type { Framing, ShortTime, WindowedFraming } from './framing.js';
import { emitIstft, endCorrections, type InverseShortTime } from './istft.js';
import { repeatedSample, repeatsSamples } from './padding.js';
import { emitStft } from './stft.js';

/** Where there is room, a chunk yields at least this many times as many rows as it shares with the one before. */
const LEAST_CHUNK_IN_OVERLAPS = 8;
/** The most products of a tap and a sample in one chunk of a channelizer, which a CPU does in some milliseconds. */
const MOST_PRODUCTS = 2 ** 23;

export const decompose: Chunking['decompose'] = ({ outline, inputs, outputs }, limits) => {
  const [input, output] = [wholeView(inputArray(0), inputs[0]), wholeView(OUTPUT_ARRAY, outputs[0])];
  const pass =
    outline?.kind === 'stft'
      ? framesPass('the spectra of a run of frames', outline as ShortTime, input, output, emitStft)
      : outline?.kind === 'istft'
        ? istftPass(outline as InverseShortTime, input, output, limits)
        : filterBankPass(outline as FilterBank, input, output, limits);
  return { passes: [pass], scratch: new Map(), constants: new Map() };
};

/** A pass that makes a row of `result` from each frame. `emit` gets a chunk's framing, which has no padding. */
export function framesPass(
  purpose: string,
  framing: WindowedFraming,
  signal: View,
  result: View,
  emit: (framing: WindowedFraming, samples: Grid, result: Grid, draft: Draft) => void,
): ChunkPass {
  const { frameLength, hop } = framing;
  const time = signal.shape.length - 1;
  const rows = inRows(withPadding(signal, framing), result.shape[time] + Math.ceil(frameLength / hop) - 1, hop, 0);
  // If the hop is longer than a frame, the samples between the frames are not copied.
  const width = Math.min(hop, frameLength);
  return {
    purpose,
    inputs: [byRows(placed(rows, time + 1, width))],
    output: byRows(result),
    problemFor: ({ inputs, output }) => ({
      emit: (draft) =>
        emit({ ...framing, hop: width, lead: 0 }, joined(draft.grid(inputs[0])), draft.grid(output), draft),
    }),
  };
}

/** Views a whole signal with its padding. Each run of repeated samples is a further window onto the signal. */
function withPadding(signal: View, framing: Framing): View {
  const time = signal.shape.length - 1;
  const [length, { lead }, [whole]] = [signal.shape[time], framing, signal.windows];
  const padded = placed(signal, time, length + 2 * lead, lead);
  if (!repeatsSamples(framing)) return padded;
  const sampleAt = (position: number): number => repeatedSample(framing, length, position - lead);
  const windows = [...padded.windows];
  for (const start of [0, lead + length]) {
    for (let from = start, to = from + 1; from < start + lead; from = to++) {
      const step = to < start + lead ? sampleAt(to) - sampleAt(from) : 0;
      while (to < start + lead && sampleAt(to) - sampleAt(to - 1) === step) to++;
      windows.push({
        ...whole,
        offset: whole.offset + (sampleAt(from) - from * step) * whole.strides[time],
        strides: whole.strides.with(time, step * whole.strides[time]),
        from: whole.from.with(time, from),
        to: whole.to.with(time, to),
      });
    }
  }
  return { ...padded, windows };
}

/**
 * A chunk transforms every frame that reaches its rows, including those that the chunk before also transforms. No two
 * chunks then add to the same sample, so they may finish in any order.
 */
function istftPass(istft: InverseShortTime, spectra: View, signal: View, limits: ChunkLimits): ChunkPass {
  const { frameLength, hop, lead } = istft;
  const time = signal.shape.length - 1;
  const overlap = Math.ceil(frameLength / hop) - 1;
  // Leading rows that hold only padding are skipped.
  const firstRow = Math.floor(lead / hop);
  const rows = Math.ceil((lead + signal.shape[time]) / hop) - firstRow;
  const frames = placed(spectra, time, rows + overlap, overlap - firstRow);

  const ends = endCorrections(istft, spectra.shape[time]);
  const fill = (factors: HostArray, chunkStart: readonly number[]): void => {
    const first = (firstRow + chunkStart[time]) * hop;
    factors.fill(1);
    for (const { start, table } of ends) {
      const end = Math.min(start + table.length, first + factors.length);
      for (let padded = Math.max(start, first); padded < end; padded++)
        factors[padded - first] += table.values()[padded - start];
    }
  };
  return {
    purpose: 'the inverses of a run of frames, and their overlapped sum',
    inputs: [byRows(frames)],
    output: byRows(inRows(signal, rows, hop, lead % hop)),
    // However little room there is, a chunk with fewer rows than the overlap would mostly repeat its neighbours' work.
    leastLength: Math.max(overlap, worthwhileRows(frames, overlap, limits)),
    problemFor({ inputs, output }) {
      const layout = packedLayout([output.shape[time] * hop], 'scalar', 'correction');
      const chunk = { ...istft, lead: overlap * hop };
      return {
        factors: { layout, fill },
        emit(draft) {
          const [factors, samples] = [draft.grid(layout), joined(draft.grid(output))];
          emitIstft(chunk, draft.grid(inputs[0]), samples, (padded) => factors.read([sum(padded, -chunk.lead)]), draft);
        },
      };
    },
  };
}

function filterBankPass(bank: FilterBank, signal: View, frames: View, limits: ChunkLimits): ChunkPass {
  const { channels, depth } = bank;
  const time = signal.shape.length - 1;
  // The rows are placed so that the latest sample of each frame is the last of a row.
  const start = depth * channels - 1;
  const rows = inRows(signal, frames.shape[time] + depth - 1, channels, start - bank.start);
  const mostLines = Math.ceil(MOST_PRODUCTS / (depth * channels));
  return {
    purpose: 'the channels of a run of frames',
    inputs: [byRows(rows)],
    output: byRows(frames),
    // An overlap costs only its copy here, so a chunk need not be longer than that.
    leastLength: Math.min(depth, mostLines, worthwhileRows(rows, depth - 1, limits)),
    mostLines,
    problemFor: ({ inputs, output }) => ({
      emit: (draft) => emitFilterBank({ ...bank, start }, joined(draft.grid(inputs[0])), draft.grid(output), draft),
    }),
  };
}

/** The rows that a chunk should yield for its overlap to matter little, as far as the limits allow. */
function worthwhileRows(input: View, overlap: number, { capacity, devices }: ChunkLimits): number {
  const [rows, width] = input.shape.slice(-2);
  const fitting = Math.floor(capacity / (width * scalarsPer(input))) - overlap;
  return Math.max(1, Math.min(LEAST_CHUNK_IN_OVERLAPS * overlap, fitting, Math.ceil((rows - overlap) / devices)));
}

/** Views the last axis as `count` rows of `width` samples, with `lead` zeros before the first sample. */
function inRows(signal: View, count: number, width: number, lead: number): View {
  const time = signal.shape.length - 1;
  return inDigits(placed(signal, time, count * width, lead), time, width);
}

/** An operand whose chunks hold whole rows, one after another. */
export function byRows(view: View): PassOperand {
  return { ...view, whole: [view.shape.length - 1], isRowMajor: true };
}

/** Views a chunk's rows as a signal again. They are contiguous, so a position may run on from the first row. */
function joined(rows: Grid): Grid {
  const time = rows.shape.length - 2;
  const inFirstRow = (point: Point): Point => point.toSpliced(time, 0, ZERO);
  return {
    shape: rows.shape.toSpliced(time, 2, rows.shape[time] * rows.shape[time + 1]),
    strides: rows.strides.toSpliced(time, 1),
    read: (point) => rows.read(inFirstRow(point)),
    write: (point, value) => rows.write(inFirstRow(point), value),
  };
}
