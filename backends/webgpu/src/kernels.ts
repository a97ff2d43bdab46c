import type { LogicalBuffer } from '@omnifft/core/backend';
import { type Format, inScalars } from './arithmetic/dialect.js';
import type { Lowered } from './lowering.js';
import type { Range } from './runtime/allocations.js';
import type { Context } from './runtime/context.js';
import type { Kernel, KernelSource, OperandForms } from './runtime/recorder.js';
import type { Staging } from './runtime/staging.js';
import { worksInPlace } from './schedule/in-place.js';
import type { Dispatch } from './schedule/instructions.js';
import { byChannels, storingTo } from './schedule/texture-stores.js';
import type { Shader } from './shader/print.js';
import { textureFormat } from './shader/textures.js';

/** What a plan's kernels bind besides its ports. Slots are numbered with the ports first, and then the scratch. */
export interface OwnMemory {
  readonly slotOf: ReadonlyMap<LogicalBuffer, number>;
  readonly scratch: readonly Range[];
  readonly staging: Staging;
  readonly tables: Range;
  readonly scales?: Range;
}

/** An input and a buffer in an output's slot that one dispatch reaches through one binding, in these formats. */
interface SharedBinding {
  readonly dispatch: number;
  readonly source: LogicalBuffer;
  readonly target: LogicalBuffer;
  readonly formats: ReadonlyMap<LogicalBuffer, Format>;
}

/**
 * A plan's kernels. Those for separate buffers are compiled with the plan. WebGPU refuses two writable bindings that
 * overlap, so a kernel that works in place is another shader, and so is one that loads or stores a texture. Such a
 * variant is compiled when it is first recorded.
 */
export class Kernels implements KernelSource {
  private readonly context: Context;
  private readonly lowered: Lowered;
  private readonly memory: OwnMemory;
  private readonly portCount: number;
  private readonly separate: readonly Kernel[];
  private readonly variants = new Map<string, readonly Kernel[]>();
  private readonly sharings = new Map<string, readonly SharedBinding[] | undefined>();

  constructor(context: Context, lowered: Lowered, memory: OwnMemory, pipelines: readonly GPUComputePipeline[]) {
    const { plan, dispatches, shaders } = lowered;
    this.context = context;
    this.lowered = lowered;
    this.memory = memory;
    this.portCount = plan.inputs.length + plan.outputs.length;
    this.separate = dispatches.map((dispatch, at) => this.kernelOf(dispatch, shaders[at], pipelines[at]));
  }

  mayShare(input: number, output: number): boolean {
    return this.sharingOf(input, output) !== undefined;
  }

  kernelsFor(forms: OperandForms): readonly Kernel[] {
    const key = JSON.stringify(forms);
    const kernels = this.variants.get(key) ?? this.newVariant(forms);
    this.variants.set(key, kernels);
    return kernels;
  }

  forgetVariants(): void {
    this.variants.clear();
  }

  private newVariant({ sharedPorts, textures }: OperandForms): Kernel[] {
    const { plan, shaders } = this.lowered;
    let { dispatches } = this.lowered;
    const textureFormats = new Map<LogicalBuffer, Format>();
    const outputTextures = new Map<LogicalBuffer, number>();
    for (const [port, layout] of textures.entries()) {
      if (!layout) continue;
      const output = plan.outputs[port - plan.inputs.length];
      const texels = output ? { ...output.buffer } : plan.inputs[port].buffer;
      textureFormats.set(texels, textureFormat(layout, output !== undefined));
      if (!output) continue;
      outputTextures.set(texels, port);
      dispatches = storingTo(texels, output, { plan, dispatches });
      const { channels } = layout;
      if (channels) dispatches = dispatches.map((each) => byChannels(each, texels, channels.count, channels.areLast));
    }

    const shared = sharedPorts.flatMap(([input, output]) => this.sharingOf(input, output) ?? []);
    return dispatches.map((dispatch, at) => {
      const own = shared.filter((each) => each.dispatch === at);
      const isChanged =
        own.length > 0 ||
        dispatch !== this.lowered.dispatches[at] ||
        shaders[at].bindings.some((binding) => textureFormats.has(binding as LogicalBuffer));
      if (!isChanged) return this.kernelOf(dispatch, shaders[at], this.separate[at].pipeline, outputTextures);
      const shader = this.lowered.reprint(dispatch, {
        formats: new Map([...textureFormats, ...own.flatMap(({ formats }) => [...formats])]),
        aliases: new Map(own.map(({ source, target }) => [source, target])),
      });
      return this.kernelOf(dispatch, shader, this.context.pipelineNow(shader.code), outputTextures);
    });
  }

  private sharingOf(input: number, output: number): readonly SharedBinding[] | undefined {
    const key = `${input} ${output}`;
    if (!this.sharings.has(key)) this.sharings.set(key, this.findSharing(input, output));
    return this.sharings.get(key);
  }

  /** Undefined if the output would overwrite the input too soon. Empty if no dispatch binds both. */
  private findSharing(input: number, output: number): SharedBinding[] | undefined {
    const { plan, dispatches, shaders, dialect, sizes, formatOf } = this.lowered;
    const lastRead = this.separate.findLastIndex(({ bindings }) => bindings.includes(input));
    const firstWrite = this.separate.findIndex(({ bindings }) => bindings.includes(output));
    if (firstWrite !== lastRead) return firstWrite > lastRead ? [] : undefined;
    const source = plan.inputs[input].buffer;
    const target = shaders[lastRead].bindings[this.separate[lastRead].bindings.indexOf(output)] as LogicalBuffer;
    if (!worksInPlace(dispatches[lastRead], source, target, sizes)) return undefined;
    const formats = new Map<LogicalBuffer, Format>();
    if (formatOf(source).type !== formatOf(target).type) {
      // Real halves are stored with atomics, and the other formats of that precision cannot be bound as atomics.
      if (dialect.wire.isNarrow) return undefined;
      const [real, complex] = source.components === 1 ? [source, target] : [target, source];
      formats.set(complex, inScalars(formatOf(real), dialect));
    }
    return [{ dispatch: lastRead, source, target, formats }];
  }

  /** `outputTextures` gives the port of each. What the plan would keep in such an output goes to its staging buffer. */
  private kernelOf(
    { geometry }: Dispatch,
    shader: Shader,
    pipeline: GPUComputePipeline,
    outputTextures: ReadonlyMap<LogicalBuffer, number> = new Map(),
  ): Kernel {
    const { slotOf, scratch, staging, tables, scales } = this.memory;
    const bindings = shader.bindings.map((binding) => {
      if (binding === 'tables') return tables;
      if (binding === 'scales') return scales as Range;
      const slot = slotOf.get(binding);
      if (slot === undefined) return outputTextures.get(binding) as number;
      if ([...outputTextures.values()].includes(slot)) return staging.of(slot);
      return slot < this.portCount ? slot : scratch[slot - this.portCount];
    });
    return { pipeline, bindings, lines: geometry.lines, linesPerGroup: geometry.linesPerGroup };
  }
}
