import type { LogicalBuffer } from '@omnifft/core/backend';
import type { Texture } from './gl/gpu-js.js';
import { TextureMap } from './gl/texture-map.js';
import type { Textures } from './gl/textures.js';
import { isConstant, type Schedule } from './schedule.js';
import type { Source } from './shader/bindings.js';
import type { Draw } from './shader/draw.js';
import type { ConstantTable } from './shader/tables.js';

/** The textures of one run: the present contents of each buffer, and the results of the stage that is being drawn. */
export type RunTextures = TextureMap<LogicalBuffer | Draw>;

/** Issues the draws of a schedule. Plans and self-tests both run through it, so the tests cover what the plans do. */
export class ScheduleRunner {
  readonly schedule: Schedule;
  private readonly textures: Textures;
  private readonly constants = new TextureMap<ConstantTable>();

  /** Uploads the schedule's tables and compiles its shaders. */
  constructor(schedule: Schedule, textures: Textures) {
    this.schedule = schedule;
    this.textures = textures;
    try {
      textures.context.checked(() => this.prepare());
    } catch (error) {
      this.dispose();
      throw error;
    }
  }

  /** `live` has the inputs, and is left with the outputs. `lengths` has the buffers that are to be drawn longer. */
  draw(live: RunTextures, lengths?: ReadonlyMap<LogicalBuffer, number>): void {
    const { textures } = this;
    const textureOf = (source: Source): Texture =>
      (isConstant(source) ? this.constants.get(source) : live.get(source)) ?? textures.blank;
    for (const { draws, released } of this.schedule.stages) {
      for (const draw of draws) {
        const { shader, target, sources, uniforms } = draw;
        const length = lengths?.get(target) ?? target.length;
        live.set(draw, textures.kernels.draw(shader, length, sources.map(textureOf), uniforms));
      }
      // The buffers are replaced only now, since a stage that works in place must see the old contents in all its draws.
      for (const draw of draws) {
        live.set(draw.target, (live.get(draw) as Texture).clone());
        live.drop(draw);
      }
      for (const buffer of released) live.drop(buffer);
    }
  }

  dispose(): void {
    this.constants.clear();
  }

  private prepare(): void {
    const { textures, schedule } = this;
    const { kernels, blank } = textures;
    for (const table of schedule.constants)
      this.constants.set(table, textures.upload(table.values(), table.components));
    // gpu.js compiles a shader at its first draw. Drawing one texel now moves that wait from the first run to planning.
    for (const { shader, sources, uniforms } of schedule.stages.flatMap(({ draws }) => draws)) {
      if (kernels.has(shader)) continue;
      const blanks = sources.map(() => blank);
      kernels.draw(shader, 1, blanks, uniforms).delete();
    }
  }
}
