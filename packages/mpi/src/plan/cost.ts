import { product } from '@omnifft/core/internal';
import { factored } from '../layout/group.js';
import { type Leg, legsOf } from '../layout/leg.js';
import { routeOf } from '../layout/route.js';
import type { Problem } from '../problem.js';
import type { Settings } from '../settings.js';
import type { Exchange, Grid } from '../types.js';

/** The modelled seconds of a run. Rank 0 always has the largest box, so its time is everybody's. */
export function modelledSeconds(problem: Problem, settings: Settings, grid: Grid, exchange: Exchange): number {
  const route = routeOf(problem, grid);
  const { latency, bandwidth, flops } = settings.machine;

  const secondsOf = (leg: Leg): number => {
    const points = product(leg.source(0).shape);
    const compute = (5 * points * Math.log2(product(leg.stage.axes.map((axis) => route.shape[axis])))) / flops;
    if (!leg.group) return compute;
    const transfer = (Math.max(points, product(leg.destination(0).shape)) * problem.elementBytes) / bandwidth;
    const rounds = Math.ceil(leg.sliceCount / leg.slicesPerRound(exchange));
    const [within, across] = factored(leg.group);
    if (exchange === 'two-step' && across.size > 1) {
      return compute + 2 * transfer + rounds * (within.size + across.size - 2) * latency;
    }
    // Each of a ring's rounds but the last travels while the next is computed.
    const hidden = exchange === 'ring' ? Math.min(compute, transfer) * (1 - 1 / rounds) : 0;
    return compute + transfer - hidden + rounds * leg.partners() * latency;
  };
  return legsOf(problem, route, settings).reduce((total, leg) => total + secondsOf(leg), 0);
}
