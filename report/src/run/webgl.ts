import { inputLength, planFor, prepareResident, type Timer, timeLoop } from '@omnifft/bench';
import { webglBackend } from '@omnifft/webgl';
import type { GPU, IGPUSettings, Texture } from 'gpu.js';
import type { OpenBackend } from './open-backends.js';

const TEXTURE_WIDTH = 512;

export async function openWebgl(Library: typeof GPU): Promise<OpenBackend> {
  let opened: { gpu: GPU; settings: IGPUSettings };
  // A run on WebGL 1 does not wait for the device, so the timer must call `finish()` on the backend's context. This
  // subclass records the instance that the backend makes, to reach that context.
  class RecordingGpu extends Library {
    constructor(settings: IGPUSettings) {
      super(settings);
      opened = { gpu: this, settings };
    }
  }
  const backend = webglBackend(RecordingGpu);
  const { description } = await backend.open();
  let copier: GPU | undefined;

  return {
    backend,
    description,
    async prepare(workload, strategy) {
      const plan = await planFor(workload, { backend, strategy });
      const { input, output } = plan.buffers();
      const [hostInput, hostOutput] = [0, 1].map(() => new Float32Array(inputLength(workload)));
      let copy: Copy | undefined;
      const awaitedCopy: Timer = (repetitions) => {
        copier ??= new Library(opened.settings);
        copy ??= copyOf(copier, hostInput.length);
        return copy.time(repetitions);
      };
      const time = timeLoop(async (repetitions) => {
        for (let i = 0; i < repetitions; i++) {
          await plan.run(input, output);
          opened.gpu.context.finish();
        }
      });
      const transfers = timeLoop(async (repetitions) => {
        for (let i = 0; i < repetitions; i++) await plan.run(hostInput, hostOutput);
      });
      return {
        ...prepareResident(plan),
        time,
        spans: { transfers, awaitedCopy },
        dispose() {
          copy?.dispose();
          plan.dispose();
        },
      };
    },
  };
}

interface Copy {
  readonly time: Timer;
  dispose(): void;
}

/**
 * Times a copy from one texture to another. One texel of the result is read back, which waits for the copy to finish.
 */
function copyOf(gpu: GPU, scalars: number): Copy {
  const output = [TEXTURE_WIDTH, Math.ceil(scalars / 4 / TEXTURE_WIDTH)];
  const kernelOf = (source: string, settings: object) =>
    gpu.createKernel(source as never, { precision: 'single', ...settings });
  const fill = kernelOf('function () { return [this.thread.x, this.thread.y, 1, 2]; }', { output, pipeline: true });
  const copy = kernelOf('function (from) { return from[this.thread.y][this.thread.x]; }', { output, pipeline: true });
  const peek = kernelOf('function (from) { return from[0][0]; }', { output: [1] });
  const source = fill() as Texture;
  return {
    time: timeLoop((repetitions) => {
      for (let i = 0; i < repetitions; i++) peek(copy(source) as Texture);
    }),
    dispose() {
      for (const kernel of [fill, copy, peek]) kernel.destroy();
    },
  };
}
