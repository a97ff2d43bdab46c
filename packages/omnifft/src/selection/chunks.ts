// The `ChunkPlanner`. This module is loaded when a problem first turns out to need it.

import { FFTError } from '@omnifft/core';
import { chunkingsByKind } from '@omnifft/core/chunkings/internal';
import type { BackendChoice, Chunking, OpenBackend } from '@omnifft/core/internal';
import { compileInSlices, finishAsync, hostArrayName, openBackend, settingsOf } from '@omnifft/core/internal';
import { js } from '@omnifft/js';
import type { ChunkDevice } from '@omnifft/out-of-core';
import { buildInChunks, type ChunkedProgram, isOnHost } from '@omnifft/out-of-core';
import { wasm } from '@omnifft/wasm';
import type { SelectionRequest } from './request.js';

export function planInChunks(
  request: SelectionRequest,
  opened: OpenBackend,
  choice: BackendChoice,
  refusal?: unknown,
): Promise<ChunkedProgram> {
  const settings = { ...settingsOf(request.options), cachedOnly: choice.cachedOnly };
  return planOnDevices(request, [{ ...opened, settings, arithmetic: request.problem.arithmetic }], choice, refusal);
}

export async function planOnTeam(request: SelectionRequest): Promise<ChunkedProgram> {
  const { problem, team = [] } = request;
  if (!problem.outline) {
    const kinds = [...chunkingsByKind().keys()].join(', ');
    throw new FFTError('UNSUPPORTED', `a list of backends can share ${kinds}; received ${problem.summary}`);
  }
  const devices: ChunkDevice[] = [];
  for (const { candidates, options } of team) {
    const opened = await finishAsync(openBackend({ ...request, options }, candidates[0]));
    devices.push({ ...opened, settings: settingsOf(options), arithmetic: problem.arithmetic });
  }
  return planOnDevices(request, devices, { why: 'listed in the options' });
}

async function planOnDevices(
  request: SelectionRequest,
  chosen: readonly ChunkDevice[],
  choice: BackendChoice,
  refusal?: unknown,
): Promise<ChunkedProgram> {
  const { problem, options, verifier, compile = compileInSlices } = request;
  const chunking = chunkingsByKind().get(problem.outline?.kind as string) as Chunking;
  const devices = chosen.some(isOnHost) ? chosen : [...chosen, await helperFor(chosen[0])];
  const { isOnDisk } = request.chunking ?? {};
  return buildInChunks(
    { problem, chunking, devices, isOnDisk, signal: options.signal, verifier, compile, refusal },
    choice,
  );
}

/** The CPU of the hybrid pipeline. It computes in the precision of the host's arrays, under the same limit. */
async function helperFor({ arithmetic, settings: { memoryLimit } }: ChunkDevice): Promise<ChunkDevice> {
  const kind = hostArrayName(arithmetic) === 'Float64Array' ? 'f64' : 'f32';
  return { ...(await openInThread()), arithmetic: { kind }, settings: { memoryLimit }, isHelper: true };
}

async function openInThread(): Promise<OpenBackend> {
  try {
    return { backend: wasm, device: await wasm.open() };
  } catch {
    return { backend: js, device: await js.open() };
  }
}
