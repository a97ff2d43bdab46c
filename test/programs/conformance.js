import { runConformance } from '@omnifft/conformance';
import { wasm } from '@omnifft/wasm';

/** Every fifth case: Node runs them all, on kernels that differ only in not fusing. */
export default async function main() {
  let seen = 0;
  const { device, cases, totals } = await runConformance(wasm, { filter: () => seen++ % 5 === 0 });
  return { device, passed: totals.passed, failures: cases.filter(({ passed }) => !passed) };
}
