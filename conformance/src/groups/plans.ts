import type { FourierSpec, ResidentBuffer } from '@omnifft/core';
import { type Measurement, worstOf } from '../harness/accuracy.js';
import { ensure } from '../harness/failure.js';
import { Placement } from '../harness/placement.js';
import type { FloatArray } from '../harness/precisions.js';
import type { Rig, Subject } from '../harness/rig.js';
import { type Group, type Scenario, scenario, verify } from '../harness/scenario.js';
import { ensureFits, partsOf } from '../harness/storage.js';
import type { Kind } from '../meaning.js';

// These scenarios are about what outlives one run. All their specs are dense and interleaved.

function toHost({ input, traits }: Subject, values: Float64Array): FloatArray {
  const array = new traits.HostArray(input.span);
  new Placement(input).scatter([array], values);
  return array;
}

function measureHost(rig: Rig, subject: Subject, input: Float64Array, output: FloatArray): Measurement {
  ensure(output instanceof subject.traits.HostArray, `the output is not a ${subject.traits.HostArray.name}`);
  ensureFits('the output', [output], subject.output);
  return rig.measure(subject, input, new Placement(subject.output).gather([output]));
}

function residentsOf({ plan }: Subject): ResidentBuffer<FloatArray>[] {
  const { input, output } = plan.buffers();
  return [...partsOf(input), ...partsOf(output)];
}

function concurrentRuns(spec: FourierSpec): Scenario {
  return scenario(spec, 'concurrent runs, each making its own output', async (rig) => {
    const subject = await rig.plan(spec);
    const signals = Array.from({ length: 4 }, () => rig.sample(subject));
    const outputs = await Promise.all(signals.map((signal) => subject.plan.run(toHost(subject, signal))));
    return worstOf(signals.map((signal, run) => measureHost(rig, subject, signal, partsOf(outputs[run])[0])));
  });
}

function chained(spec: FourierSpec, nextKind: Kind): Scenario {
  return scenario(spec, `resident output into ${nextKind}`, async (rig) => {
    const [first, second] = [await rig.plan(spec), await rig.plan({ ...spec, kind: nextKind })];
    const [[start, middle], [, end]] = [residentsOf(first), residentsOf(second)];
    const signal = rig.sample(first);
    await start.write(toHost(first, signal));
    await first.plan.run(start, middle);
    await second.plan.run(middle, end);
    const spectrum = await middle.read();
    return worstOf([
      measureHost(rig, first, signal, spectrum),
      measureHost(rig, second, new Placement(first.output).gather([spectrum]), await end.read()),
    ]);
  });
}

function zeroedResidents(spec: FourierSpec): Scenario {
  return scenario(spec, 'resident buffers start as zeros, and are read by copy', async (rig) => {
    // The second plan is likely to be given the memory that the first one dirtied.
    for (const which of ['first', 'second']) {
      const subject = await rig.plan(spec);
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

/** Plans may share a memory, which then grows and is reused under the ones that are still live. */
function amongOtherPlans(other: FourierSpec, access: 'write and read' | 'views'): Scenario {
  return scenario(other, `made, run and disposed while a small plan is used by ${access}`, async (rig) => {
    const subject = await rig.plan({ kind: 'fft', shape: [120] });
    const [input, output] = residentsOf(subject);
    const views = access === 'views' ? { input: input.view, output: output.view } : undefined;
    const signal = rig.sample(subject);
    if (views) views.input.set(toHost(subject, signal));
    else await input.write(toHost(subject, signal));

    const neighbour = await rig.plan(other);
    const ofNeighbour = await verify(rig, neighbour, { input: 'resident', output: 'resident' });
    neighbour.plan.dispose();

    await subject.plan.run(input, output);
    return worstOf([ofNeighbour, measureHost(rig, subject, signal, views?.output ?? (await output.read()))]);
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
