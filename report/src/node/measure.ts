import { randomUUID } from 'node:crypto';
import { messageOf } from '@omnifft/bench';
import { describeCheckout, describeMachine } from '@omnifft/bench/node';
import type { Run } from '../format.js';
import { API_NAMES, inTurn, type Progress } from '../run/host.js';
import type { ScopeName } from '../run/scope.js';
import { Browsers } from './browsers.js';
import { type Launcher, launch } from './launch.js';

function launcherName({ runtime, api, driver }: Launcher): string {
  return `${runtime} ${API_NAMES[api]}${driver ? ` on ${driver} (software)` : ''}`;
}

/** One platform at a time, so that none disturbs another's timings. */
export async function measureMachine(
  launchers: readonly Launcher[],
  scope: ScopeName,
  label: string,
  progress: Progress,
): Promise<Run> {
  const run: Run = {
    id: randomUUID(),
    label,
    startedAt: new Date().toISOString(),
    scope,
    machine: { ...describeMachine() },
    source: describeCheckout(),
    platforms: [],
    missing: [],
  };
  const browsers = new Browsers();
  await inTurn(launchers, progress, async (launcher, part) => {
    const name = launcherName(launcher);
    try {
      const outcome = await launch(launcher, scope, (share, task) => part(share, `${name}: ${task}`), browsers);
      if ('absent' in outcome) run.missing.push({ name, reason: outcome.absent, failed: false });
      else
        run.platforms.push({
          ...outcome.platform,
          ...(launcher.driver && { processor: 'software', driver: launcher.driver }),
        });
    } catch (error) {
      run.missing.push({ name, reason: messageOf(error), failed: true });
    }
  });
  await browsers.close();
  return run;
}
