import type { ContestantRecord, Results } from '../results.js';
import { formatSeconds } from './text.js';

export function formatHeader({ machine, runtime, method, contestants }: Results): string {
  const width = Math.max(...contestants.map(({ name }) => name.length));
  return [
    `${machine.cpu ?? 'Unknown processor'}, ${machine.cores ?? '?'} cores; ${runtime.name} ${runtime.version}; ` +
      `relaxed SIMD ${runtime.relaxedSimd ? 'in use' : 'not in use'}`,
    `Best of ${method.rounds} alternated samples of about ${formatSeconds(method.sampleSeconds)} or more`,
    '',
    ...contestants.map((contestant) => `  ${contestant.name.padEnd(width)}  ${describe(contestant)}`),
  ].join('\n');
}

function describe(contestant: ContestantRecord): string {
  if (contestant.available) return `${contestant.version}: ${contestant.description}`;
  return `absent (${contestant.reason})${contestant.remedy ? `. To add it: ${contestant.remedy}` : ''}`;
}
