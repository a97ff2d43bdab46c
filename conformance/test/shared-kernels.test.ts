// A function's first call runs on `wasm`'s shared kernels, which no plan does. Here they are a backend of their own.
import { listCases, runConformance } from '@omnifft/conformance';
import { hostArrayType, scalarsIn, ViewArray, viewOf } from '@omnifft/core/backend';
import { wasm } from '@omnifft/wasm';
import { bindShared, SHARED_TARGET } from '@omnifft/wasm/internal';
import { expect, test } from 'vitest';

const counts = { shared: 0, compiled: 0 };

/** A plan that the shared kernels refuse, as they do one with a gather, is compiled, as it is for a function. */
const backend = {
  name: 'shared kernels',
  capabilities: { ...wasm.capabilities, precisions: ['f32', 'f64'], strategies: [] },
  open() {
    const device = wasm.open();
    return {
      description: device.description,
      target: () => SHARED_TARGET,
      compile(plan, settings) {
        const shared =
          settings.memoryLimit === Infinity ? bindShared(device, plan, counts.shared % 2 === 0) : undefined;
        counts[shared ? 'shared' : 'compiled']++;
        if (!shared) return device.compile(plan, settings);
        const ports = [...plan.inputs, ...plan.outputs];
        return {
          run: (operands) => shared.run(operands.map(viewOf)),
          resident: (port) => new ViewArray(new (hostArrayType(plan.arithmetic))(scalarsIn(ports[port].buffer))),
          describe: () => 'shared kernels',
          dispose() {},
        };
      },
    };
  },
};

test.each([...new Set(listCases(backend).map(({ group }) => group))])('%s', async (group) => {
  const report = await runConformance(backend, {
    filter: (info) => info.group === group,
    onProgress: () => new Promise(setImmediate),
  });
  const failures = report.cases.flatMap(({ name, precision, failure }) =>
    failure ? [`${name} (${precision}): ${failure.message}`] : [],
  );
  expect(failures).toEqual([]);
  expect(report).toMatchObject({ passed: true, omitted: [] });
});

test('most of those plans did run on shared kernels', () => {
  expect(counts.shared).toBeGreaterThan(4 * counts.compiled);
});
