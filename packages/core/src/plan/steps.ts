/** Work that yields whatever it might have to wait for, so that one text serves to plan with and without `await`. */
export type Steps<Result> = Generator<unknown, Result, unknown>;

export function* wait<Value>(value: Value | Promise<Value>): Steps<Value> {
  return (yield value) as Value;
}

export async function finishAsync<Result>(steps: Steps<Result>): Promise<Result> {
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
export function finishSync<Result>(steps: Steps<Result>): Result {
  let step = steps.next();
  while (!step.done) step = steps.next(step.value);
  return step.value;
}
