import type { FourierSpec, Precision } from '@omnifft/core';
import type { CaseContext } from '../harness/case-context.js';
import { ensureRefused } from '../harness/failure.js';
import { PRECISIONS } from '../harness/precisions.js';
import { type Group, type Scenario, sizeOf } from '../harness/scenario.js';
import { partsOf } from '../harness/storage.js';

const SMALL: FourierSpec = { kind: 'fft', shape: [16] };

function refusal(name: string, attempt: (context: CaseContext) => Promise<void>): Scenario {
  return { name, size: sizeOf(SMALL), run: (context) => attempt(context).then(() => undefined) };
}

/**
 * Planning must fail with TOO_LARGE. `specOf` is given the smallest count of complex elements that exceeds
 * `maxArrayBytes`.
 */
function tooLarge(what: string, specOf: (elements: number) => FourierSpec): Scenario {
  return refusal(`TOO_LARGE: ${what} past maxArrayBytes`, (context) => {
    const elementBytes = 2 * context.traits.HostArray.BYTES_PER_ELEMENT;
    const spec = specOf(Math.floor(context.backend.capabilities.maxArrayBytes / elementBytes) + 1);
    return ensureRefused('TOO_LARGE', `planning ${JSON.stringify(spec)}`, () => context.plan(spec));
  });
}

const PAST_THE_ARRAY_LIMIT: readonly Scenario[] = [
  tooLarge('a length', (elements) => ({ kind: 'fft', shape: [elements] })),
  tooLarge('a batch', (elements) => ({ kind: 'fft', shape: [Math.ceil(elements / 4), 4], axes: [1] })),
  tooLarge('a half spectrum', (elements) => ({ kind: 'rfft', shape: [2 * (elements - 1)] })),
  tooLarge('a stride', (elements) => ({ kind: 'fft', shape: [2], inputStrides: [elements - 1] })),
];

// Any way to transform a large prime length needs tables or scratch.
const pastMemoryLimit = refusal('TOO_LARGE: past memoryLimit', (context) =>
  ensureRefused('TOO_LARGE', 'planning in 64 bytes', () =>
    context.plan({ kind: 'fft', shape: [107] }, { memoryLimit: 64 }),
  ),
);

const afterDispose = refusal('DISPOSED: a plan and its buffers', async (context) => {
  const [{ plan, input }, live] = [await context.plan(SMALL), await context.plan(SMALL)];
  const array = new context.traits.HostArray(input.span);
  const [buffer] = partsOf(plan.buffers().input);
  await plan.run(array);
  plan.dispose();
  plan.dispose();
  const attempts: Record<string, () => unknown> = {
    run: () => plan.run(array),
    buffers: () => plan.buffers(),
    read: () => buffer.read(),
    write: () => buffer.write(array),
    'passing its buffer to a live plan': () => live.plan.run(buffer),
    ...(context.backend.capabilities.synchronous && { runSync: () => plan.runSync(array), view: () => buffer.view }),
  };
  for (const [what, attempt] of Object.entries(attempts)) {
    await ensureRefused('DISPOSED', `after dispose, ${what}`, attempt);
  }
});

const runSyncOfAsynchronous = refusal('UNSUPPORTED: runSync', async (context) => {
  const { plan, input } = await context.plan(SMALL);
  await ensureRefused('UNSUPPORTED', 'runSync', () => plan.runSync(new context.traits.HostArray(input.span)));
});

function undeclared(precision: Precision): Scenario {
  return refusal(`UNSUPPORTED: ${precision}`, (context) =>
    ensureRefused('UNSUPPORTED', `planning in ${precision}`, () => context.plan({ ...SMALL, precision })),
  );
}

export const refusals: Group = {
  name: 'refusals',
  scenarios: ({ precisions, synchronous, maxArrayBytes }) => [
    ...(Number.isFinite(maxArrayBytes) ? PAST_THE_ARRAY_LIMIT : []),
    pastMemoryLimit,
    afterDispose,
    ...(synchronous ? [] : [runSyncOfAsynchronous]),
    ...(Object.keys(PRECISIONS) as Precision[]).filter((precision) => !precisions.includes(precision)).map(undeclared),
  ],
};
