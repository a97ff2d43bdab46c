import type { ContestantRecord, Results } from '../results.js';
import { formatSeconds } from './text.js';

export function formatHeader({ machine, runtime, method, contestants }: Results): string {
  const platform =
    `${machine.cpu ?? 'Unknown processor'}, ${machine.cores ?? '?'} cores; ${runtime.name} ${runtime.version}; ` +
    `relaxed SIMD ${runtime.relaxedSimd ? 'in use' : 'not in use'}`;
  // Only the first-call suites are running, and they have methods and contestants of their own.
  if (contestants.length === 0) return platform;
  return [
    platform,
    `Best of ${method.rounds} alternated samples of about ${formatSeconds(method.sampleSeconds)} or more`,
    '',
    ...describeContestants(contestants),
  ].join('\n');
}

export function describeContestants(contestants: readonly ContestantRecord[]): string[] {
  const width = Math.max(...contestants.map(({ name }) => name.length));
  return contestants.map((contestant) => `  ${contestant.name.padEnd(width)}  ${describe(contestant)}`);
}

function describe(contestant: ContestantRecord): string {
  if (contestant.available) return `${contestant.version}: ${contestant.description}`;
  return `absent (${contestant.reason})${contestant.remedy ? `. To add it: ${contestant.remedy}` : ''}`;
}
