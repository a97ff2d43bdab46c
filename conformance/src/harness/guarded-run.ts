import type { Check } from '../report.js';
import type { PlanUnderTest } from './case-context.js';
import { ensure, Failure } from './failure.js';
import { type ArrayPassing, storagesOf } from './passing.js';
import { Placement } from './placement.js';
import type { FloatArray } from './precisions.js';
import { partsOf, passedAs, type Storage } from './storage.js';

/**
 * Transforms row-major interleaved values, and fails if the plan changes anything but the elements of its output.
 * Whatever the plan has no right to read holds NaN: its scratch, its output, and the gaps and margins of its input.
 */
export async function runGuarded(
  subject: PlanUnderTest,
  values: Float64Array,
  passing: ArrayPassing = {},
): Promise<Float64Array> {
  const { input, output } = storagesOf(subject, passing);
  const inPlace = input === output;
  const [from, to] = [new Placement(subject.input, input[0].margin), new Placement(subject.output, output[0].margin)];
  const blankImage = ({ operand, margin }: Storage): FloatArray =>
    new subject.traits.HostArray(operand.length + 2 * margin).fill(Number.NaN);
  const run = async (): Promise<void> => {
    const [source, target] = [passedAs(input), passedAs(output)];
    const returned = passing.sync ? subject.plan.runSync(source, target) : await subject.plan.run(source, target);
    const isOutput = partsOf(returned).every((part, index) => part === output[index].operand);
    ensure(isOutput, 'the run did not return the output that it was given');
  };

  const poison = input.map(blankImage);
  await writeAll(input, poison);
  await run();

  const outputImages = output.map(blankImage).map(withGuardPattern);
  to.scatter(outputImages, Number.NaN);
  const inputImages = inPlace ? outputImages : poison;
  from.scatter(inputImages, values);
  // A resident buffer may round what is written to it. In that case the contents are read back, so that the later check
  // for changes compares against what the buffer really held.
  const fill = async (storages: readonly Storage[], images: FloatArray[]): Promise<FloatArray[]> => {
    await writeAll(storages, images);
    return subject.traits.roundsResidents ? readAll(storages) : images;
  };
  const inputBefore = await fill(input, inputImages);
  const outputBefore = inPlace ? inputBefore : await fill(output, outputImages);
  await run();

  if (!inPlace) ensureUnchanged('input-preserved', 'input', input, inputBefore, await readAll(input));
  const outputAfter = await readAll(output);
  const result = to.gather(outputAfter);
  for (const images of [outputBefore, outputAfter]) {
    to.scatter(images, 0);
    if (inPlace) from.scatter(images, 0);
  }
  ensureUnchanged('guard-zones', 'output', output, outputBefore, outputAfter);
  return result;
}

/**
 * Like `runGuarded`, for an input whose result must be finite. A NaN in the result then shows that the plan read memory
 * that was filled with NaN, or left an output unwritten.
 */
export async function runFinite(
  subject: PlanUnderTest,
  values: Float64Array,
  passing?: ArrayPassing,
): Promise<Float64Array> {
  const result = await runGuarded(subject, values, passing);
  for (let scalar = 0; scalar < result.length; scalar++) {
    if (Number.isFinite(result[scalar])) continue;
    const causes = 'it was never written, or depends on an earlier run or on memory outside the input';
    throw new Failure('poison', `output element ${scalar >> 1} is ${result[scalar]}: ${causes}`);
  }
  return result;
}

/**
 * Fills an image with guard values. They vary with position, so that a plan which copies one guard value over another
 * is caught too.
 */
function withGuardPattern(image: FloatArray): FloatArray {
  for (let at = 0; at < image.length; at++) image[at] = -1000.5 - (at % 8191);
  return image;
}

async function writeAll(storages: readonly Storage[], images: readonly FloatArray[]): Promise<void> {
  for (const [part, storage] of storages.entries()) await storage.write(images[part]);
}

function readAll(storages: readonly Storage[]): Promise<FloatArray[]> {
  return Promise.all(storages.map((storage) => storage.read()));
}

function ensureUnchanged(
  check: Check,
  side: string,
  storages: readonly Storage[],
  before: readonly FloatArray[],
  after: readonly FloatArray[],
): void {
  for (const [part, { operand, margin }] of storages.entries()) {
    const [was, is] = [before[part], after[part]];
    for (let at = 0; at < was.length; at++) {
      if (Object.is(was[at], is[at])) continue;
      const array = storages.length === 1 ? side : `${side}.${part === 0 ? 're' : 'im'}`;
      const where = `${array}[${at - margin}], in an array of ${operand.length},`;
      throw new Failure(check, `${where} changed from ${was[at]} to ${is[at]}`);
    }
  }
}
