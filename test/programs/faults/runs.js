import { plan } from 'omnifft';
import { LOSSES, resizable } from './support.js';

// Scenarios for one plan. Those in `right` must give the right result, and those in `refused` INVALID_ARGUMENT.

export function lostArrays(subject, { ArrayType, signal, length, isRight }) {
  const [right, refused] = [{}, {}];
  for (const [loss, [copyOf, lose]] of Object.entries(LOSSES)) {
    const blank = () => copyOf(new ArrayType(length));
    const during = (input, output, lost) => {
      const running = subject.run(input, output);
      lose(lost);
      return running;
    };
    refused[`input ${loss} before`] = () => subject.run(lose(copyOf(signal)));
    refused[`output ${loss} before`] = () => subject.run(signal, lose(blank()));
    refused[`written array ${loss} before`] = () => subject.buffers().input.write(lose(copyOf(signal)));
    refused[`output ${loss} during`] = (output = blank()) => during(signal, output, output);
    right[`input ${loss} during`] = async (input = copyOf(signal)) => isRight(await during(input, undefined, input));
    right[`input ${loss} while it waits behind another run`] = async (input = copyOf(signal)) =>
      (await Promise.all([subject.run(signal), during(input, undefined, input)])).every(isRight);
    right[`written array ${loss} during`] = async (source = copyOf(signal)) => {
      const { input } = subject.buffers();
      const pending = [subject.run(input), input.write(source)];
      lose(source);
      await Promise.all(pending);
      return isRight(await subject.run(input));
    };
  }
  right['both grown during'] = async () => {
    const arrays = [resizable(signal), resizable(new ArrayType(length))];
    const running = subject.run(...arrays);
    for (const { buffer } of arrays) buffer.resize(buffer.maxByteLength);
    return isRight(await running) && arrays[1].subarray(length).every((value) => value === 0);
  };
  return { refused, right };
}

export function unusualArrays(subject, { ArrayType, signal, length, isRight }, realm) {
  const bytesEach = ArrayType.BYTES_PER_ELEMENT;
  const makers = {
    offset: (count) => new ArrayType(count + 2).subarray(1, -1),
    resizable: (count) => resizable(new ArrayType(count)),
    shared: (count) => new ArrayType(new SharedArrayBuffer((count + 1) * bytesEach), bytesEach),
    growable: (count) => new ArrayType(new SharedArrayBuffer(count * bytesEach, { maxByteLength: 2 ** 24 })),
    foreign: (count) => new realm[ArrayType.name](count),
  };
  const right = {};
  for (const [name, make] of Object.entries(makers)) {
    right[`${name} arrays`] = async () => {
      const [input, output] = [make(signal.length), make(length)];
      input.set(signal);
      await subject.run(input, output);
      await subject.buffers().input.write(input);
      const isKept = input.every((value, at) => value === signal[at]);
      return isKept && isRight(output) && isRight(await subject.run(subject.buffers().input));
    };
  }
  return { right };
}

/** For a dense plan whose arrays have one length. */
export function overlappingArrays(subject, { ArrayType, signal, length, isRight }) {
  const bytesEach = ArrayType.BYTES_PER_ELEMENT;
  const right = {};
  for (const shift of [-1, 0, length / 2]) {
    const runIn = async (memory, alias) => {
      const input = new ArrayType(memory, bytesEach, length);
      input.set(signal);
      return isRight(await subject.run(input, new ArrayType(alias, (1 + shift) * bytesEach, length)));
    };
    right[`output ${shift} past the input`] = (memory = new ArrayBuffer(2 * signal.byteLength)) =>
      runIn(memory, memory);
    right[`output ${shift} past the input, through a second SharedArrayBuffer`] = () => {
      const memory = new SharedArrayBuffer(2 * signal.byteLength);
      return runIn(memory, structuredClone(memory));
    };
  }
  return { right };
}

export function pendingWork(spec, options, { signal, isRight }) {
  const right = {
    async 'runs finish though their plan is disposed, and another takes its memory'() {
      const disposed = await plan(spec, options);
      const { input, output } = disposed.buffers();
      await input.write(signal);
      const pending = [disposed.run(signal), disposed.run(input)];
      const resident = disposed.run(input, output);
      disposed.dispose();
      const successor = await plan(spec, options);
      await successor.buffers().input.write(signal.map(() => 1));
      pending.push(successor.run(signal));
      await resident;
      const results = await Promise.all(pending);
      successor.dispose();
      return results.every(isRight);
    },
    // If each run added its own listener to the signal, Node would print a warning, which fails the test.
    async 'many runs wait on one signal'() {
      const subject = await plan(spec, { ...options, signal: new AbortController().signal });
      const { input, output } = subject.buffers();
      await input.write(signal);
      await Promise.all(Array.from({ length: 13 }, () => subject.run(input, output)));
      const result = await output.read();
      subject.dispose();
      return isRight(result);
    },
    async 'a read finishes though its plan is disposed'() {
      const disposed = await plan(spec, options);
      const { input, output } = disposed.buffers();
      await input.write(signal);
      await disposed.run(input, output);
      const reading = output.read();
      disposed.dispose();
      return isRight(await reading);
    },
    async "a run finishes though its input's owner is disposed"() {
      const [owner, borrower] = [await plan(spec, options), await plan(spec, options)];
      await owner.buffers().input.write(signal);
      const pending = [borrower.run(signal), borrower.run(owner.buffers().input)];
      owner.dispose();
      const successor = await plan(spec, options);
      await successor.buffers().input.write(signal.map(() => 1));
      const results = await Promise.all(pending);
      for (const each of [borrower, successor]) each.dispose();
      return results.every(isRight);
    },
  };
  return { right };
}
