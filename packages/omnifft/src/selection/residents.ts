import type { Backend, HostArray } from '@omnifft/core';
import { type CompiledPlan, partsOf, Resident, type RunOptions } from '@omnifft/core/internal';

export function residentsIn(...sides: unknown[]): Resident[] {
  return sides.flatMap(partsOf).filter((part) => part instanceof Resident);
}

/** Whether this backend would treat all the operands as host arrays, so that any other could run on them as well. */
export function isHostWork(backend: Backend, input: unknown, output: unknown): boolean {
  if (ArrayBuffer.isView(input) && (output === undefined || ArrayBuffer.isView(output))) return true;
  return residentsIn(input, output).every(({ hasView, owner }) => hasView && owner.backend !== backend);
}

/** Runs on resident buffers. Those that lie on another device are read out first, and written back after. */
export async function runThroughHost(
  plan: CompiledPlan,
  input: unknown,
  output: unknown,
  options?: RunOptions,
): Promise<unknown> {
  const isForeign = (buffer: Resident): boolean => buffer.owner.backend.name !== plan.backend && !buffer.hasView;
  const foreign = new Set(residentsIn(input, output).filter(isForeign));
  if (foreign.size === 0) return plan.run(input, output, options);

  // An output is read too, since strides may skip elements that must stay as they are.
  const copies = new Map<unknown, Resident>();
  for (const buffer of foreign) copies.set(buffer, await buffer.copyToHost());
  const onHost = (side: unknown): unknown =>
    residentsIn(side).length === 0 || side instanceof Resident
      ? (copies.get(side) ?? side)
      : Object.fromEntries(Object.entries(side as object).map(([name, part]) => [name, copies.get(part) ?? part]));
  const result = await plan.run(onHost(input), onHost(output), options);
  for (const buffer of residentsIn(output))
    if (foreign.has(buffer)) await buffer.write(copies.get(buffer)?.view as HostArray);
  return output ?? result;
}
