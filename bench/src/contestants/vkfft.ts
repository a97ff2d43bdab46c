import { execFile } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { requestAdapter } from '@omnifft/webgpu/internal';
import { type ContestantLoader, messageOf, type PreparedTransform, Unsupported } from '../contestant.js';
import { JsonProcess } from '../node/json-process.js';
import type { Workload } from '../workload.js';

const SOURCE = fileURLToPath(new URL('../../c/vkfft_worker.c', import.meta.url));
const GLSLANG_LIBRARIES = [
  'glslang',
  'glslang-default-resource-limits',
  'MachineIndependent',
  'GenericCodeGen',
  'OSDependent',
  'OGLCompiler',
  'SPIRV',
  'SPIRV-Tools-opt',
  'SPIRV-Tools',
];
const MOST_AXES = 3;

/** VkFFT is a C header, so the bench compiles a worker around it, which runs on the device that WebGPU has. */
export const vkfft: ContestantLoader = {
  name: 'vkfft',
  ours: false,
  isDevice: true,
  remedy: 'apt-get install gcc g++ libvkfft-dev glslang-dev libvulkan-dev spirv-tools',
  async load() {
    const { info } = await requestAdapter();
    const folder = mkdtempSync(join(tmpdir(), 'omnifft-vkfft-'));
    const [program, dataFile] = [join(folder, 'worker'), join(folder, 'data')];
    const close = (): void => rmSync(folder, { recursive: true, force: true });
    const start = (): JsonProcess =>
      new JsonProcess(program, [dataFile, `${info.device} ${info.description}`], process.env);
    try {
      await compile(program);
      const worker = start();
      const { version, device } = await worker.request<{ version: string; device: string }>(['describe']);
      await worker.close();
      return {
        version,
        description: `Vulkan on ${device}, with lookup tables, timed inside its own process`,
        precisions: ['f32'],
        plan: (workload) => plan(start, dataFile, workload),
        close,
      };
    } catch (error) {
      close();
      throw error;
    }
  },
};

/** The worker is not optimised, which would take a minute. Its own code only writes shaders and records dispatches. */
async function compile(program: string): Promise<void> {
  const glslang = ['-Wl,--start-group', ...GLSLANG_LIBRARIES.map((name) => `-l${name}`), '-Wl,--end-group'];
  const libraries = [...glslang, '-lvulkan', '-lstdc++', '-lm', '-lpthread'];
  const cc = (...words: string[]) => promisify(execFile)(process.env.CC ?? 'cc', ['-w', ...words]);
  const expanded = `${program}.i`;
  try {
    await cc('-E', SOURCE, '-o', expanded);
    // VkFFT 1.2 has empty initialisers, which C allows only since 2023.
    writeFileSync(expanded, readFileSync(expanded, 'utf8').replaceAll('= {};', '= {0};'));
    await cc(expanded, '-o', program, ...libraries);
  } catch (error) {
    const firstFault = /(?:error|cannot find).*/.exec((error as { stderr?: string }).stderr ?? '');
    throw new Error(`its worker did not compile (${firstFault?.[0] ?? messageOf(error)})`);
  }
}

/** Each plan has a process of its own, so that a crash costs only one workload. */
async function plan(start: () => JsonProcess, dataFile: string, workload: Workload): Promise<PreparedTransform> {
  const { kind, shape, batch } = workload;
  if (kind !== 'fft' || shape.length > MOST_AXES)
    throw new Unsupported(`the bench gives it only complex transforms of up to ${MOST_AXES} axes`);
  const worker = start();
  const { refusal } = await worker.request<{ refusal: number }>(['plan', batch, shape.length, ...shape.toReversed()]);
  if (refusal !== 0) {
    await worker.close();
    throw new Unsupported(`VkFFT made no plan, with error ${refusal}`);
  }
  return {
    async write(samples) {
      writeFileSync(dataFile, samples);
      await worker.request(['write']);
    },
    time: async (repetitions) => (await worker.request<{ seconds: number }>(['time', repetitions])).seconds,
    async read() {
      await worker.request(['read']);
      return new Float32Array(new Uint8Array(readFileSync(dataFile)).buffer);
    },
    dispose: () => worker.close(),
  };
}
