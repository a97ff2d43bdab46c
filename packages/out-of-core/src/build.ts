import type { Backend } from '@omnifft/core';
import type { BackendChoice, BuiltProgram } from '@omnifft/core/internal';
import { isSynchronous, withoutHelpers } from './chunk-device.js';
import type { ChunkingRequest } from './compile-passes.js';
import { compilePasses } from './compile-passes.js';
import { HostProgram } from './host-program.js';
import { Pipeline } from './pipeline.js';

export interface ChunkedProgram extends BuiltProgram {
  /** Runs the passes on any stores, such as files. `program` runs it on arrays in memory. */
  readonly pipeline: Pipeline;
}

/** Builds a program that runs in chunks, on one device or several. Its resident buffers are host memory. */
export async function buildInChunks(request: ChunkingRequest, choice: BackendChoice): Promise<ChunkedProgram> {
  const { problem, devices } = request;
  const pipeline = new Pipeline(problem, await compilePasses(request));
  const chosen = withoutHelpers(devices);
  const [first] = chosen;
  // The plan gets a backend object of its own, so that its host buffers are never mistaken for a device's buffers.
  const backend: Backend = {
    name: 'the host, for a plan in chunks',
    capabilities: { ...first.backend.capabilities, synchronous: chosen.length === 1 && isSynchronous(first) },
    open: () => first.device,
  };
  return {
    program: new HostProgram(problem, pipeline, choice.restoresInput ?? false, request.refusal),
    pipeline,
    backend,
    backendName: chosen.map((each) => each.backend.name).join('+'),
    choice: { ...choice, takesAnyView: true },
  };
}
