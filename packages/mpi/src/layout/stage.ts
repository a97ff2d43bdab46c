import { product } from '@omnifft/core/internal';
import type { Problem } from '../problem.js';
import type { Settings } from '../settings.js';
import type { Box, Exchange } from '../types.js';
import { type Extent, intersection, positionOf, sharesOver, sliceOf, stridesOf } from './box.js';
import { boxOf, type Decomposition, type StageLayout } from './decomposition.js';
import type { Group } from './group.js';
import { type Region, regionOf } from './region.js';

/**
 * When the sliced axis becomes the innermost axis of the next layout, a slice travels in contiguous runs that are only
 * as long as the slice is thick. Such a slice is given at least this many planes, to keep the runs efficient.
 */
const THINNEST_TRANSPOSED = 8;
/**
 * A round of the ring exchange takes enough slices to make each message about this fraction of `sliceBytes`. The time
 * of a shorter message would be mostly latency.
 */
const RING_MESSAGE_SHARE = 1 / 4;

/**
 * The geometry of one stage of a distributed transform, which is a local transform and then an exchange into the next
 * stage's layout. Each rank transforms its box in slices along the outermost axis. The slices' results are written one
 * after another into a send buffer, each in the next layout's axis order, and each round of the exchange sends one such
 * buffer. The geometry depends only on settings that all ranks share, so a receiver can work out how every sender
 * slices its box.
 */
export class DistributedStage {
  readonly layout: StageLayout;
  /**
   * The group within which the exchange happens. It is undefined in the last stage, which writes the output instead.
   */
  readonly group: Group | undefined;
  /** The number of planes in a slice. A rank's last slice may have fewer. */
  readonly thickness: number;
  /** The number of slices on rank 0, which has the largest box. */
  readonly sliceCount: number;
  readonly sliceBytes: number;
  private readonly nextLayout: StageLayout;
  private readonly shape: readonly number[];
  private readonly elementBytes: number;

  constructor(
    problem: Problem,
    decomposition: Decomposition,
    position: number,
    private readonly settings: Settings,
  ) {
    this.layout = decomposition.layouts[position];
    this.nextLayout = decomposition.layouts[position + 1] ?? this.layout;
    this.group = decomposition.groups[position];
    this.shape = decomposition.complexShape;
    this.elementBytes = problem.elementBytes;

    const { shape } = this.source(0);
    const planes = shape[this.layout.order[0]];
    const planeBytes = (product(shape) / planes) * this.elementBytes;
    const least = this.nextLayout.order.at(-1) === this.layout.order[0] ? THINNEST_TRANSPOSED : 1;
    const most = Math.min(Math.max(least, settings.sliceBytes / planeBytes), settings.messageLimit / planeBytes);
    this.sliceCount = Math.ceil(planes / Math.max(1, Math.floor(most)));
    this.thickness = Math.ceil(planes / this.sliceCount);
    this.sliceBytes = this.thickness * planeBytes;
  }

  /** The box that a rank holds during this stage's local transform. */
  source(rank: number): Box {
    return boxOf(this.shape, this.layout, rank);
  }

  /** The box that a rank holds after this stage's exchange. */
  destination(rank: number): Box {
    return boxOf(this.shape, this.nextLayout, rank);
  }

  /** How many other ranks rank 0 sends to or receives from, whichever is more. */
  peerCount(): number {
    const holders = ({ shape }: Box, { splits }: StageLayout): number =>
      product(shape.map((count, axis) => sharesOver(this.shape[axis], splits[axis]?.size ?? 1, count)));
    return Math.max(holders(this.source(0), this.nextLayout), holders(this.destination(0), this.layout)) - 1;
  }

  /** A rank's slice number `index`, or undefined if the rank does not have that many slices. */
  slice(rank: number, index: number): Extent | undefined {
    return sliceOf(this.source(rank), this.layout.order[0], index * this.thickness, this.thickness);
  }

  /** The strides of a slice's result, which has the axis order of the next layout. */
  resultStrides(shape: readonly number[]): number[] {
    return stridesOf(shape, this.nextLayout.order);
  }

  slicesPerRound(exchange: Exchange): number {
    const { sliceBytes, messageLimit } = this.settings;
    const ringBytes = (this.group?.size ?? 1) * RING_MESSAGE_SHARE * sliceBytes;
    const wanted = exchange === 'ring' ? Math.ceil(ringBytes / this.sliceBytes) : this.sliceCount;
    return Math.max(1, Math.min(wanted, Math.floor(messageLimit / this.sliceBytes)));
  }

  /** For each round of the exchange, the numbers of the slices that it sends. */
  rounds(exchange: Exchange): number[][] {
    const each = this.slicesPerRound(exchange);
    return Array.from({ length: Math.ceil(this.sliceCount / each) }, (_, round) =>
      Array.from({ length: Math.min(each, this.sliceCount - round * each) }, (_, slot) => round * each + slot),
    );
  }

  /**
   * What one rank sends another in a round: the regions in the sender's send buffer, and those in the receiver's array.
   */
  message(sender: number, receiver: number, round: readonly number[]): { sent: Region[]; received: Region[] } {
    const destination = this.destination(receiver);
    const message = { sent: [] as Region[], received: [] as Region[] };
    for (const [slot, index] of round.entries()) {
      const slice = this.slice(sender, index);
      const piece = slice && intersection(slice, destination);
      if (!piece) continue;
      message.sent.push(
        this.region(piece, { ...slice, strides: this.resultStrides(slice.shape) }, slot * this.sliceBytes),
      );
      message.received.push(this.region(piece, destination, 0));
    }
    return message;
  }

  private region(piece: Extent, array: Omit<Box, 'globalShape'>, base: number): Region {
    const { elementBytes } = this;
    const strides = array.strides.map((stride) => stride * elementBytes);
    return regionOf(
      base + positionOf(piece, array) * elementBytes,
      piece.shape,
      strides,
      this.nextLayout.order,
      elementBytes,
    );
  }
}

export function stagesOf(problem: Problem, decomposition: Decomposition, settings: Settings): DistributedStage[] {
  return decomposition.layouts.map((_, position) => new DistributedStage(problem, decomposition, position, settings));
}
