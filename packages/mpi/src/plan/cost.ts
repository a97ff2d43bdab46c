import { product } from '@omnifft/core/internal';
import { decompositionOf } from '../layout/decomposition.js';
import { asRowsAndColumns } from '../layout/group.js';
import { type DistributedStage, stagesOf } from '../layout/stage.js';
import type { Problem } from '../problem.js';
import type { Settings } from '../settings.js';
import type { Exchange, Grid } from '../types.js';

/** The cost model's seconds for one run. It follows rank 0, which has the largest box and so finishes last. */
export function modelledSeconds(problem: Problem, settings: Settings, grid: Grid, exchange: Exchange): number {
  const decomposition = decompositionOf(problem, grid);
  const { latency, bandwidth, flops } = settings.machine;

  const secondsOf = (stage: DistributedStage): number => {
    const points = product(stage.source(0).shape);
    const compute =
      (5 * points * Math.log2(product(stage.layout.axes.map((axis) => decomposition.shape[axis])))) / flops;
    if (!stage.group) return compute;
    const transfer = (Math.max(points, product(stage.destination(0).shape)) * problem.elementBytes) / bandwidth;
    const rounds = Math.ceil(stage.sliceCount / stage.slicesPerRound(exchange));
    const [within, across] = asRowsAndColumns(stage.group);
    if (exchange === 'two-step' && across.size > 1) {
      return compute + 2 * transfer + rounds * (within.size + across.size - 2) * latency;
    }
    // In the ring exchange, every round but the last is in flight while the next round is computed.
    const hidden = exchange === 'ring' ? Math.min(compute, transfer) * (1 - 1 / rounds) : 0;
    return compute + transfer - hidden + rounds * stage.peerCount() * latency;
  };
  return stagesOf(problem, decomposition, settings).reduce((total, stage) => total + secondsOf(stage), 0);
}
