import type { Backend } from '@omnifft/core';
import type { BackendChoice, Coroutine, OpenBackend } from '@omnifft/core/internal';
import { admit, type BuiltProgram, buildProgram, checkArraySizes, isTooLarge, wait } from '@omnifft/core/internal';
import type { SelectionRequest } from './request.js';

/** Fails if a backend can be ruled out without opening it. No size is refused if the problem may go in chunks. */
export function checkCandidate(request: SelectionRequest, backend: Backend): void {
  admit(backend, request);
  if (!request.chunking) checkArraySizes(request.problem, backend);
}

/** Plans the problem whole if the backend can hold it, and otherwise in chunks on that same backend. */
export function* planOnBackend(
  request: SelectionRequest,
  opened: OpenBackend,
  choice: BackendChoice,
): Coroutine<BuiltProgram> {
  const { chunking } = request;
  if (!chunking) return yield* buildProgram(request, opened, choice);
  let refusal: unknown;
  try {
    if (!chunking.always) return yield* buildProgram(request, opened, choice);
  } catch (error) {
    if (!isTooLarge(error)) throw error;
    refusal = error;
  }
  request.options.signal?.throwIfAborted();
  const { planInChunks } = yield* wait(chunking.load());
  return yield* wait(planInChunks(request, opened, choice, refusal));
}
