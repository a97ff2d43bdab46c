import { translated } from './errors.js';

/** Work that yields whatever it might have to wait for, so that one text serves to plan with and without `await`. */
export type Coroutine<Result> = Generator<unknown, Result, unknown>;

export function* wait<Value>(value: Value | Promise<Value>): Coroutine<Value> {
  return (yield value) as Value;
}

/** The same work, failing with `TOO_LARGE` wherever in it memory runs out. */
export function* translating<Result>(steps: Coroutine<Result>): Coroutine<Result> {
  try {
    return yield* steps;
  } catch (error) {
    throw translated(error);
  }
}

export async function finishAsync<Result>(work: Coroutine<Result>): Promise<Result> {
  const steps = translating(work);
  let step = steps.next();
  while (!step.done) {
    step = await Promise.resolve(step.value).then(
      (value) => steps.next(value),
      (error) => steps.throw(error),
    );
  }
  return step.value;
}

/** For steps that yield no promise. */
export function finishSync<Result>(work: Coroutine<Result>): Result {
  const steps = translating(work);
  let step = steps.next();
  while (!step.done) step = steps.next(step.value);
  return step.value;
}
