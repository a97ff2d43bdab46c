import { runConformance } from '@omnifft/conformance';
import { threads } from '@omnifft/threads';

export default async function main({ every }) {
  let seen = 0;
  const { cases, totals } = await runConformance(threads, { filter: () => seen++ % every === 0 });
  return { passed: totals.passed, failures: cases.filter(({ passed }) => !passed) };
}
