import {
  checkMemory,
  type DeviceArray,
  type HostArray,
  type LogicalBuffer,
  type PlanIR,
  type Port,
  type Program,
  regionCopier,
  type Signal,
  scalarsIn,
} from '@omnifft/core/backend';
import type { Texture } from './gl/gpu-js.js';
import { gridOf } from './gl/grid.js';
import { TextureMap } from './gl/texture-map.js';
import type { Textures } from './gl/textures.js';
import { TextureArray } from './resident.js';
import { type RunTextures, ScheduleRunner } from './runner.js';
import { isConstant, type Schedule, scheduleOf } from './schedule.js';
import type { SelfTest } from './self-test/self-test.js';
import type { Workarounds } from './shader/workarounds.js';

type Operand = HostArray | TextureArray;

/**
 * A run that draws at least this many texels waits for the GPU by polling a fence, which leaves the thread free. A
 * shorter run blocks instead, since each poll costs a timer's delay.
 */
const LONG_RUN_TEXELS = 2 ** 16;

/**
 * A plan that runs in fragment shaders. A run issues all its draws before `run` returns, and draws into textures of its
 * own, so runs that overlap cannot disturb each other.
 */
export class WebglProgram implements Program {
  private readonly textures: Textures;
  private readonly schedule: Schedule;
  private readonly ports: readonly Port[];
  private readonly inputCount: number;
  private readonly runner: ScheduleRunner;
  private readonly notes: readonly string[];
  private readonly residents: TextureArray[] = [];

  constructor(plan: PlanIR, textures: Textures, selfTest: SelfTest, memoryLimit: number) {
    this.textures = textures;
    this.ports = [...plan.inputs, ...plan.outputs];
    this.inputCount = plan.inputs.length;
    const scheduled = (workarounds: Workarounds): Schedule => {
      const schedule = scheduleOf(plan, textures.context.maxTexels, workarounds);
      checkMemory(schedule.peakTexels * textures.texelBytes, memoryLimit, Infinity);
      return schedule;
    };
    // A plan that is too large is refused before anything is tested at its size. The test holds two arrays, and they
    // are kept within the memory that the plan itself will take.
    const usual = scheduled({});
    const { workarounds, notes } = selfTest.approve(plan, Math.min(usual.longest, usual.peakTexels / 2));
    this.notes = notes;
    this.schedule = Object.keys(workarounds).length > 0 ? scheduled(workarounds) : usual;
    this.runner = new ScheduleRunner(this.schedule, textures);
  }

  async run(given: readonly (HostArray | DeviceArray)[], signal?: Signal): Promise<void> {
    const operands = given as readonly Operand[];
    const { context } = this.textures;
    const outputs = this.ports.map((port, at) => ({ port, operand: operands[at] })).slice(this.inputCount);
    const live: RunTextures = new TextureMap();
    const resultOf = ({ buffer }: Port): Texture => live.get(buffer) as Texture;
    try {
      context.checked(() => this.draw(operands, live));
      for (const { port, operand } of outputs) {
        if (operand instanceof TextureArray) operand.replace(resultOf(port), port.buffer.components);
      }
      if (this.schedule.drawnTexels >= LONG_RUN_TEXELS) await context.idle();
      signal?.throwIfAborted();
      for (const { port, operand } of outputs) {
        // One value of a resident output is read too, because a readback is the only way to wait for the GPU that works
        // on every context.
        const isResident = operand instanceof TextureArray;
        const scalars = new Float32Array(isResident ? 1 : scalarsIn(port.buffer));
        context.checked(() => this.textures.download(resultOf(port), port.buffer.components, scalars));
        if (!isResident) regionCopier(port)(scalars, operand);
      }
    } finally {
      live.clear();
    }
  }

  resident(port: number): DeviceArray {
    const { buffer } = this.ports[port];
    const array = new TextureArray(this.textures, scalarsIn(buffer), buffer.components);
    this.residents.push(array);
    return array;
  }

  describe(): string {
    const draws = this.schedule.stages.flatMap((stage) => stage.draws);
    const shaders = [...new Set(draws.map(({ shader }) => shader.body))];
    const lines = draws.map(({ target, shader, sources }) => {
      const read = sources.slice(1).map((source) => (isConstant(source) ? `table[${source.length}]` : source.name));
      const size = gridOf(target.length).join('×');
      return `kernel ${shaders.indexOf(shader.body)}: ${target.name} (${size} texels) from ${read.join(', ') || 'constants'}`;
    });
    const bytes = this.schedule.peakTexels * this.textures.texelBytes;
    return [
      `draws: ${lines.length}, kernels: ${shaders.length}, texture bytes at most: ${bytes}`,
      ...lines,
      ...this.notes,
    ].join('\n');
  }

  dispose(): void {
    this.runner.dispose();
    for (const array of this.residents) array.dispose();
  }

  private draw(operands: readonly Operand[], live: RunTextures): void {
    const { textures } = this;
    // A resident output may be longer than its port, and keeps whatever the plan does not write.
    const lengths = new Map<LogicalBuffer, number>();
    for (const [at, { buffer }] of this.ports.entries()) {
      const operand = operands[at];
      if (operand instanceof TextureArray) {
        // The buffer may belong to an earlier context, which has been lost.
        operand.textures.context.checkAlive();
        live.set(buffer, operand.snapshot(buffer.components));
        lengths.set(buffer, Math.ceil(operand.length / buffer.components));
      } else if (at < this.inputCount) {
        live.set(buffer, textures.upload(operand.subarray(0, scalarsIn(buffer)), buffer.components));
      }
    }
    this.runner.draw(live, lengths);
  }
}
