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
    let worker: JsonProcess | undefined;
    const close = async (): Promise<void> => {
      await worker?.close();
      rmSync(folder, { recursive: true, force: true });
    };
    try {
      await compile(program);
      worker = new JsonProcess(program, [dataFile, `${info.device} ${info.description}`], process.env);
      const { version, device } = await worker.request<{ version: string; device: string }>(['describe', 0]);
      const session = { worker, dataFile, plans: new Set<number>() };
      return {
        version,
        description: `Vulkan on ${device}, with lookup tables, timed inside its own process`,
        precisions: ['f32'],
        plan: (workload) => plan(session, workload),
        close,
      };
    } catch (error) {
      await close();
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

interface Session {
  readonly worker: JsonProcess;
  readonly dataFile: string;
  /** The numbers of the plans that the worker holds. */
  readonly plans: Set<number>;
}

async function plan({ worker, dataFile, plans }: Session, workload: Workload): Promise<PreparedTransform> {
  const { kind, shape, batch } = workload;
  if (kind !== 'fft' || shape.length > MOST_AXES)
    throw new Unsupported(`the bench gives it only complex transforms of up to ${MOST_AXES} axes`);
  let id = 0;
  while (plans.has(id)) id++;
  const { refusal } = await worker.request<{ refusal: number }>([
    'plan',
    id,
    batch,
    shape.length,
    ...shape.toReversed(),
  ]);
  if (refusal !== 0) throw new Unsupported(`VkFFT made no plan, with error ${refusal}`);
  plans.add(id);
  return {
    async write(samples) {
      writeFileSync(dataFile, samples);
      await worker.request(['write', id]);
    },
    time: async (repetitions) => (await worker.request<{ seconds: number }>(['time', id, repetitions])).seconds,
    async read() {
      await worker.request(['read', id]);
      return new Float32Array(new Uint8Array(readFileSync(dataFile)).buffer);
    },
    async dispose() {
      plans.delete(id);
      await worker.request(['dispose', id]);
    },
  };
}
