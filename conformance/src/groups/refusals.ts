import type { FourierSpec, Precision } from '@omnifft/core';
import { ensureRefused } from '../harness/failure.js';
import { PRECISIONS } from '../harness/precisions.js';
import type { Rig } from '../harness/rig.js';
import { type Group, type Scenario, sizeOf } from '../harness/scenario.js';
import { partsOf } from '../harness/storage.js';

const SMALL: FourierSpec = { kind: 'fft', shape: [16] };

function refusal(name: string, attempt: (rig: Rig) => Promise<void>): Scenario {
  return { name, size: sizeOf(SMALL), run: (rig) => attempt(rig).then(() => undefined) };
}

/** `specOf` is given the fewest complex elements that do not fit. */
function tooLarge(what: string, specOf: (elements: number) => FourierSpec): Scenario {
  return refusal(`TOO_LARGE: ${what} past maxArrayBytes`, (rig) => {
    const elementBytes = 2 * rig.traits.HostArray.BYTES_PER_ELEMENT;
    const spec = specOf(Math.floor(rig.backend.capabilities.maxArrayBytes / elementBytes) + 1);
    return ensureRefused('TOO_LARGE', `planning ${JSON.stringify(spec)}`, () => rig.plan(spec));
  });
}

const PAST_THE_ARRAY_LIMIT: readonly Scenario[] = [
  tooLarge('a length', (elements) => ({ kind: 'fft', shape: [elements] })),
  tooLarge('a batch', (elements) => ({ kind: 'fft', shape: [Math.ceil(elements / 4), 4], axes: [1] })),
  tooLarge('a half spectrum', (elements) => ({ kind: 'rfft', shape: [2 * (elements - 1)] })),
  tooLarge('a stride', (elements) => ({ kind: 'fft', shape: [2], inputStrides: [elements - 1] })),
];

// Any way to transform a large prime length needs tables or scratch.
const pastMemoryLimit = refusal('TOO_LARGE: past memoryLimit', (rig) =>
  ensureRefused('TOO_LARGE', 'planning in 64 bytes', () =>
    rig.plan({ kind: 'fft', shape: [107] }, { memoryLimit: 64 }),
  ),
);

const afterDispose = refusal('DISPOSED: a plan and its buffers', async (rig) => {
  const [{ plan, input }, live] = [await rig.plan(SMALL), await rig.plan(SMALL)];
  const array = new rig.traits.HostArray(input.span);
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
    ...(rig.backend.capabilities.synchronous && { runSync: () => plan.runSync(array), view: () => buffer.view }),
  };
  for (const [what, attempt] of Object.entries(attempts)) {
    await ensureRefused('DISPOSED', `after dispose, ${what}`, attempt);
  }
});

const runSyncOfAsynchronous = refusal('UNSUPPORTED: runSync', async (rig) => {
  const { plan, input } = await rig.plan(SMALL);
  await ensureRefused('UNSUPPORTED', 'runSync', () => plan.runSync(new rig.traits.HostArray(input.span)));
});

function undeclared(precision: Precision): Scenario {
  return refusal(`UNSUPPORTED: ${precision}`, (rig) =>
    ensureRefused('UNSUPPORTED', `planning in ${precision}`, () => rig.plan({ ...SMALL, precision })),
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
