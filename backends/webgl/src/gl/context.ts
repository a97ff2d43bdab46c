import { FFTError } from '@omnifft/core';
import { asTooLarge } from '@omnifft/core/backend';
import { MAX_TEXELS } from '../limits.js';
import type { Gpu, GpuClass, Mode } from './gpu-js.js';

const FLOAT32_FRACTION_BITS = 23;
const NAMES = { webgl2: 'WebGL 2', webgl: 'WebGL 1', headlessgl: 'headless WebGL 1' };

/**
 * One instance of gpu.js and its WebGL context. It reports the context's limits, and turns WebGL's error flags into
 * exceptions.
 */
export class Context {
  readonly gpu: Gpu;
  readonly gl: WebGLRenderingContext;
  /** The same context, if it is WebGL 2. */
  readonly gl2?: WebGL2RenderingContext;
  readonly maxTexels: number;
  private readonly mode: Mode;
  private lost = false;

  constructor(GPU: GpuClass, mode: Mode) {
    this.mode = mode;
    this.gpu = new GPU({ mode });
    // gpu.js creates its context along with its first kernel, so a kernel is made for that purpose. It is never run or
    // compiled.
    const { context } = this.gpu.createKernel('function () { return 0; }', { output: [1] });
    if (!context) throw new Error('no context could be made');
    this.gl = context as WebGLRenderingContext;
    if (mode === 'webgl2') this.gl2 = context as WebGL2RenderingContext;
    const side = 2 ** Math.floor(Math.log2(this.gl.getParameter(this.gl.MAX_TEXTURE_SIZE)));
    this.maxTexels = Math.min(side * side, MAX_TEXELS);
  }

  describe(): string {
    const { gl } = this;
    const plain = gl.getParameter(gl.RENDERER);
    // Chromium and Safari hide the renderer's name behind an extension. Firefox gives the name directly, and logs a
    // warning if the extension is requested.
    const unmasking = plain === 'WebKit WebGL' && gl.getExtension('WEBGL_debug_renderer_info');
    return `${NAMES[this.mode]} on ${unmasking ? gl.getParameter(unmasking.UNMASKED_RENDERER_WEBGL) : plain}`;
  }

  checkPrecision(): void {
    const { gl } = this;
    const bits = gl.getShaderPrecisionFormat(gl.FRAGMENT_SHADER, gl.HIGH_FLOAT)?.precision ?? 0;
    if (bits >= FLOAT32_FRACTION_BITS) return;
    throw new Error(`its high-precision floats have ${bits} bits, and float32 needs ${FLOAT32_FRACTION_BITS}`);
  }

  /** Once lost, a context counts as lost even if the browser restores it, because its textures are gone. */
  isLost(): boolean {
    this.lost ||= this.gl.isContextLost();
    return this.lost;
  }

  /** Runs GL calls and throws an `FFTError` if any of them failed. WebGL itself only sets an error flag. */
  checked<Result>(calls: () => Result): Result {
    this.checkAlive();
    let result: Result;
    try {
      result = calls();
    } catch (cause) {
      this.checkErrors();
      const error = asTooLarge(cause);
      if (error instanceof FFTError) throw error;
      throw new FFTError('UNSUPPORTED', `gpu.js failed on ${this.describe()}: ${cause}`, { cause });
    }
    this.checkErrors();
    return result;
  }

  checkAlive(): void {
    if (!this.isLost()) return;
    throw new FFTError('DEVICE_LOST', 'the WebGL context was lost, with its plans and buffers; make a new plan');
  }

  /**
   * Resolves when the GPU has finished the calls so far, without blocking the thread. WebGL 1 has no fences, so there
   * it resolves at once.
   */
  async idle(): Promise<void> {
    const gl = this.gl2;
    const fence = gl?.fenceSync(gl.SYNC_GPU_COMMANDS_COMPLETE, 0);
    if (!gl || !fence) return;
    gl.flush();
    do await new Promise((resolve) => setTimeout(resolve));
    while (!this.isLost() && gl.clientWaitSync(fence, 0, 0) === gl.TIMEOUT_EXPIRED);
    gl.deleteSync(fence);
  }

  close(): void {
    // A context is closed because it was unusable. That error is the one to report, so a failure to close is ignored.
    this.gpu.destroy().catch(() => {});
  }

  private checkErrors(): void {
    const { gl } = this;
    const errors = new Set<number>();
    for (let error = gl.getError(); error !== gl.NO_ERROR && !errors.has(error); error = gl.getError())
      errors.add(error);
    this.lost ||= errors.has(gl.CONTEXT_LOST_WEBGL);
    this.checkAlive();
    if (errors.has(gl.OUT_OF_MEMORY)) {
      throw new FFTError(
        'TOO_LARGE',
        `${this.describe()} is out of memory; dispose of other plans or use a smaller batch`,
      );
    }
    if (errors.size === 0) return;
    const codes = [...errors].map((error) => `0x${error.toString(16)}`).join(', ');
    throw new FFTError('UNSUPPORTED', `${this.describe()} refused a call with GL error ${codes}; use another backend`);
  }
}
