import { runConformance } from '@omnifft/conformance';
import { wasm } from '@omnifft/wasm';

export default async function main() {
  const { device, cases, totals } = await runConformance(wasm);
  return { device, passed: totals.passed, failures: cases.filter(({ passed }) => !passed) };
}
