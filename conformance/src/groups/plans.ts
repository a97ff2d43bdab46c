import type { FourierSpec, ResidentBuffer } from '@omnifft/core';
import type { Kind } from '../definition.js';
import { type Measurement, worstOf } from '../harness/accuracy.js';
import type { CaseContext, FourierPlanUnderTest } from '../harness/case-context.js';
import { ensure } from '../harness/failure.js';
import { Placement } from '../harness/placement.js';
import type { FloatArray } from '../harness/precisions.js';
import { type Group, type Scenario, scenario, verify } from '../harness/scenario.js';
import { ensureFits, partsOf } from '../harness/storage.js';

// These scenarios test the state that outlives one run, such as resident buffers and memory that plans share. All their
// specs are dense and interleaved.

function toHost({ input, traits }: FourierPlanUnderTest, values: Float64Array): FloatArray {
  const array = new traits.HostArray(input.span);
  new Placement(input).scatter([array], values);
  return array;
}

function measureHost(
  context: CaseContext,
  subject: FourierPlanUnderTest,
  input: Float64Array,
  output: FloatArray,
): Measurement {
  ensure(output instanceof subject.traits.HostArray, `the output is not a ${subject.traits.HostArray.name}`);
  ensureFits('the output', [output], subject.output);
  return context.measure(subject, input, new Placement(subject.output).gather([output]));
}

function residentsOf({ plan }: FourierPlanUnderTest): ResidentBuffer<FloatArray>[] {
  const { input, output } = plan.buffers();
  return [...partsOf(input), ...partsOf(output)];
}

function concurrentRuns(spec: FourierSpec): Scenario {
  return scenario(spec, 'concurrent runs, each making its own output', async (context) => {
    const subject = await context.plan(spec);
    const signals = Array.from({ length: 4 }, () => context.sample(subject));
    const outputs = await Promise.all(signals.map((signal) => subject.plan.run(toHost(subject, signal))));
    return worstOf(signals.map((signal, run) => measureHost(context, subject, signal, partsOf(outputs[run])[0])));
  });
}

function chained(spec: FourierSpec, nextKind: Kind): Scenario {
  return scenario(spec, `resident output into ${nextKind}`, async (context) => {
    const [first, second] = [await context.plan(spec), await context.plan({ ...spec, kind: nextKind })];
    const [[start, middle], [, end]] = [residentsOf(first), residentsOf(second)];
    const signal = context.sample(first);
    await start.write(toHost(first, signal));
    await first.plan.run(start, middle);
    await second.plan.run(middle, end);
    const spectrum = await middle.read();
    return worstOf([
      measureHost(context, first, signal, spectrum),
      measureHost(context, second, new Placement(first.output).gather([spectrum]), await end.read()),
    ]);
  });
}

function zeroedResidents(spec: FourierSpec): Scenario {
  return scenario(spec, 'resident buffers start as zeros, and are read by copy', async (context) => {
    // The second plan is likely to be given the memory that the first one dirtied.
    for (const which of ['first', 'second']) {
      const subject = await context.plan(spec);
      for (const buffer of residentsOf(subject)) {
        (await buffer.read()).fill(1);
        const contents = await buffer.read();
        const isZeroed = contents.every((value) => value === 0);
        ensure(isZeroed, `a new buffer of the ${which} plan is not zeroed, or read() gave its live memory`);
        await buffer.write(contents.fill(Number.NaN));
      }
      subject.plan.dispose();
    }
    return undefined;
  });
}

/**
 * Plans may share one memory, which grows and is reused as other plans are made and disposed. The buffers and views of
 * a plan that is still live must survive that.
 */
function amongOtherPlans(other: FourierSpec, access: 'write and read' | 'views'): Scenario {
  return scenario(other, `made, run and disposed while a small plan is used by ${access}`, async (context) => {
    const subject = await context.plan({ kind: 'fft', shape: [120] });
    const [input, output] = residentsOf(subject);
    const views = access === 'views' ? { input: input.view, output: output.view } : undefined;
    const signal = context.sample(subject);
    if (views) views.input.set(toHost(subject, signal));
    else await input.write(toHost(subject, signal));

    const neighbour = await context.plan(other);
    const ofNeighbour = await verify(context, neighbour, { input: 'resident', output: 'resident' });
    neighbour.plan.dispose();

    await subject.plan.run(input, output);
    return worstOf([ofNeighbour, measureHost(context, subject, signal, views?.output ?? (await output.read()))]);
  });
}

export const plans: Group = {
  name: 'plans',
  scenarios: ({ synchronous }) => [
    concurrentRuns({ kind: 'fft', shape: [1024] }),
    concurrentRuns({ kind: 'rfft', shape: [6, 47] }),
    concurrentRuns({ kind: 'irfft', shape: [3, 90], axes: [1] }),
    chained({ kind: 'fft', shape: [360] }, 'ifft'),
    chained({ kind: 'rfft', shape: [12, 35] }, 'irfft'),
    chained({ kind: 'ihfft', shape: [5, 64], axes: [1] }, 'hfft'),
    zeroedResidents({ kind: 'rfft', shape: [200] }),
    ...[240, 2 ** 18].flatMap((length) => [
      amongOtherPlans({ kind: 'fft', shape: [length] }, 'write and read'),
      ...(synchronous ? [amongOtherPlans({ kind: 'fft', shape: [length] }, 'views')] : []),
    ]),
  ],
};
