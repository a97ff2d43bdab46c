// Tessendorf's ocean: random waves → their phases now → two inverse transforms → a mesh, in one encoder a frame.
import { plan } from 'omnifft';

const canvas = document.querySelector('canvas');
const [wind, paused, status] = ['wind', 'paused', 'status'].map((id) => document.getElementById(id));

/** The sea repeats every `PATCH` metres, which are `SIZE` texels, and every `PERIOD` seconds. */
const [SIZE, PATCH, PERIOD] = [128, 120, 200];
/** The mesh has this many cells on each side. */
const CELLS = 192;
const GRAVITY = 9.81;

const ADVANCE = /* wgsl */ `
  @group(0) @binding(0) var<uniform> seconds: f32;
  @group(0) @binding(1) var waves: texture_2d<f32>;
  @group(0) @binding(2) var heightSpectrum: texture_storage_2d<rg32float, write>;
  @group(0) @binding(3) var shiftSpectrum: texture_storage_2d<rg32float, write>;

  fn times(a: vec2f, b: vec2f) -> vec2f { return vec2f(a.x * b.x - a.y * b.y, a.x * b.y + a.y * b.x); }

  @compute @workgroup_size(8, 8) fn advance(@builtin(global_invocation_id) id: vec3u) {
    let k = (vec2f((id.xy + ${SIZE / 2}) % ${SIZE}) - ${SIZE / 2}) * radians(360.0) / ${PATCH};
    // Each wave makes a whole number of cycles in a period, so the clock can wrap before it loses precision.
    let cycles = round(sqrt(${GRAVITY} * length(k)) * ${PERIOD} / radians(360.0));
    let phase = radians(360.0) * (fract(cycles * seconds / ${PERIOD}) - 0.5);
    let turn = vec2f(cos(phase), -sin(phase));
    // Adding the conjugate of the opposite wave makes the heights real.
    let opposite = times(textureLoad(waves, (${SIZE} - id.xy) % ${SIZE}, 0).xy, turn);
    let height = times(textureLoad(waves, id.xy, 0).xy, turn) + opposite * vec2f(1, -1);
    // Water moves towards the crests. Its shifts along x and z are the real and imaginary parts of one transform.
    let direction = k / max(length(k), 1e-6);
    textureStore(heightSpectrum, id.xy, vec4f(height, 0, 1));
    textureStore(shiftSpectrum, id.xy, vec4f(times(height, vec2f(-direction.y, direction.x)), 0, 1));
  }`;

const DRAW = /* wgsl */ `
  const EYE = vec3f(0, 9, 0);
  const SUN = normalize(vec3f(0.3, 0.22, 1));
  const LENS = vec2f(${canvas.height / canvas.width}, 1) * 2.2;
  /** How far above the middle of the picture the horizon is. */
  const HORIZON = 0.45;

  @group(0) @binding(0) var heights: texture_2d<f32>;
  @group(0) @binding(1) var shifts: texture_2d<f32>;

  struct Point { @builtin(position) clip: vec4f, @location(0) ground: vec2f }

  fn offsetAt(texel: vec2i) -> vec3f {
    let wrapped = texel & vec2i(${SIZE - 1});
    let shift = textureLoad(shifts, wrapped, 0);
    return vec3f(shift.x, textureLoad(heights, wrapped, 0).x, shift.y);
  }

  /** Where the water that rests at this place is now. Not every device can filter floats, so this interpolates. */
  fn surfaceAt(ground: vec2f) -> vec3f {
    let place = ground * ${SIZE / PATCH};
    let texel = vec2i(floor(place));
    let near = mix(offsetAt(texel), offsetAt(texel + vec2i(1, 0)), fract(place.x));
    let far = mix(offsetAt(texel + vec2i(0, 1)), offsetAt(texel + vec2i(1, 1)), fract(place.x));
    return vec3f(ground.x, 0, ground.y) + mix(near, far, fract(place.y));
  }

  fn skyTowards(ray: vec3f) -> vec3f {
    let glare = max(dot(ray, SUN), 0);
    let blue = mix(vec3f(0.74, 0.82, 0.88), vec3f(0.22, 0.44, 0.76), sqrt(saturate(1.5 * ray.y)));
    return blue + vec3f(1, 0.85, 0.6) * (0.25 * pow(glare, 40) + 3 * pow(glare, 2500));
  }

  /** Each instance is one strip of the mesh. The strips widen and spread with distance, as the view does. */
  @vertex fn seaPoint(@builtin(vertex_index) corner: u32, @builtin(instance_index) strip: u32) -> Point {
    let distance = 8 * pow(100, f32(strip + corner % 2) / ${CELLS});
    let ground = vec2f((f32(corner / 2) / ${CELLS} - 0.5) * (1.6 * distance + 12), distance);
    let seen = surfaceAt(ground) - EYE;
    return Point(vec4f(seen.xy * LENS + vec2f(0, HORIZON * seen.z), seen.z - 1, seen.z), ground);
  }

  @fragment fn seaColour(point: Point) -> @location(0) vec4f {
    let here = surfaceAt(point.ground);
    let step = vec2f(${PATCH / SIZE}, 0);
    let normal = normalize(cross(surfaceAt(point.ground + step.yx) - here, surfaceAt(point.ground + step) - here));
    let ray = normalize(here - EYE);
    let mirrored = reflect(ray, normal);
    let fresnel = 0.02 + 0.98 * pow(1 - saturate(-dot(ray, normal)), 5);
    let water = mix(vec3f(0.01, 0.12, 0.22), vec3f(0.04, 0.33, 0.38), saturate(0.4 + 0.3 * here.y));
    let colour = mix(water, skyTowards(vec3f(mirrored.x, abs(mirrored.y), mirrored.z)), fresnel);
    return vec4f(mix(colour, skyTowards(ray), smoothstep(30, 700, point.ground.y)), 1);
  }

  @vertex fn skyPoint(@builtin(vertex_index) corner: u32) -> Point {
    let place = vec2f(vec2u(corner & 1, corner >> 1)) * 4 - 1;
    return Point(vec4f(place, 1, 1), (place - vec2f(0, HORIZON)) / LENS);
  }

  @fragment fn skyColour(point: Point) -> @location(0) vec4f {
    return vec4f(skyTowards(normalize(vec3f(point.ground, 1))), 1);
  }`;

/** Random complex amplitudes with Phillips's spectrum, for a wind of `speed` m/s. The seed is fixed. */
function wavesFor(speed) {
  let seed = 1;
  const random = () => {
    seed = (seed * 48271) % 2147483647;
    return seed / 2147483647;
  };
  const spacing = (2 * Math.PI) / PATCH;
  const longest = speed ** 2 / GRAVITY;
  const waves = new Float32Array(2 * SIZE * SIZE);
  for (let at = 0; at < SIZE * SIZE; at++) {
    const bins = [at % SIZE, Math.floor(at / SIZE)];
    const [x, z] = bins.map((bin) => spacing * (bin < SIZE / 2 ? bin : bin - SIZE));
    const k = Math.hypot(x, z);
    const [size, angle] = [Math.sqrt(-Math.log(random())), 2 * Math.PI * random()];
    // The mean level is zero, and a wave of two texels has no direction.
    if (k === 0 || bins.includes(SIZE / 2)) continue;
    const downwind = (0.6 * x - 0.8 * z) / k;
    const power = (0.002 * Math.exp(-1 / (k * longest) ** 2) * downwind ** 2 * (downwind > 0 ? 1 : 0.1)) / k ** 4;
    const amplitude = size * spacing * Math.sqrt(power);
    waves.set([amplitude * Math.cos(angle), amplitude * Math.sin(angle)], 2 * at);
  }
  return waves;
}

/** Gives `blow`, which sets the wind, and `draw`, which renders the sea at a time. */
async function createOcean(device) {
  // With norm 'forward' the inverse is the plain sum of the waves.
  const sum = await plan({ kind: 'ifft', shape: [SIZE, SIZE], norm: 'forward' }, { backend: 'webgpu', device });

  const usage = GPUTextureUsage.TEXTURE_BINDING | GPUTextureUsage.STORAGE_BINDING | GPUTextureUsage.COPY_DST;
  const labels = ['waves', 'heightSpectrum', 'shiftSpectrum', 'heights', 'shifts'];
  const [waves, heightSpectrum, shiftSpectrum, heights, shifts] = labels.map((label) =>
    device.createTexture({ label, size: [SIZE, SIZE], format: 'rg32float', usage }),
  );
  const clock = device.createBuffer({ size: 4, usage: GPUBufferUsage.UNIFORM | GPUBufferUsage.COPY_DST });
  const depth = device
    .createTexture({
      size: [canvas.width, canvas.height],
      format: 'depth24plus',
      usage: GPUTextureUsage.RENDER_ATTACHMENT,
    })
    .createView();
  const context = canvas.getContext('webgpu');
  const format = navigator.gpu.getPreferredCanvasFormat();
  context.configure({ device, format });

  const advance = device.createComputePipeline({
    layout: 'auto',
    compute: { module: device.createShaderModule({ code: ADVANCE }) },
  });
  const module = device.createShaderModule({ code: DRAW });
  const [sea, sky] = ['sea', 'sky'].map((name) =>
    device.createRenderPipeline({
      layout: 'auto',
      vertex: { module, entryPoint: `${name}Point` },
      fragment: { module, entryPoint: `${name}Colour`, targets: [{ format }] },
      primitive: { topology: 'triangle-strip' },
      depthStencil: { format: 'depth24plus', depthWriteEnabled: true, depthCompare: 'less-equal' },
    }),
  );
  const groupOf = (pipeline, resources) =>
    device.createBindGroup({
      layout: pipeline.getBindGroupLayout(0),
      entries: resources.map((each, binding) => ({ binding, resource: each.createView?.() ?? { buffer: each } })),
    });
  const spectra = groupOf(advance, [clock, waves, heightSpectrum, shiftSpectrum]);
  const surface = groupOf(sea, [heights, shifts]);

  return {
    blow(speed) {
      device.queue.writeTexture({ texture: waves }, wavesFor(speed), { bytesPerRow: 8 * SIZE }, [SIZE, SIZE]);
    },
    draw(seconds) {
      device.queue.writeBuffer(clock, 0, Float32Array.of(seconds % PERIOD));
      const encoder = device.createCommandEncoder();
      const compute = encoder.beginComputePass();
      compute.setPipeline(advance);
      compute.setBindGroup(0, spectra);
      compute.dispatchWorkgroups(SIZE / 8, SIZE / 8);
      sum.encode(compute, heightSpectrum, heights);
      sum.encode(compute, shiftSpectrum, shifts);
      compute.end();

      const render = encoder.beginRenderPass({
        colorAttachments: [{ view: context.getCurrentTexture().createView(), loadOp: 'clear', storeOp: 'store' }],
        depthStencilAttachment: { view: depth, depthClearValue: 1, depthLoadOp: 'clear', depthStoreOp: 'discard' },
      });
      render.setPipeline(sea);
      render.setBindGroup(0, surface);
      render.draw(2 * (CELLS + 1), CELLS);
      render.setPipeline(sky);
      render.draw(3);
      render.end();
      device.queue.submit([encoder.finish()]);
    },
  };
}

async function main() {
  const device = await (await navigator.gpu?.requestAdapter())?.requestDevice();
  if (!device) throw new Error('this browser offers no WebGPU adapter.');
  let fault;
  device.lost.then((info) => (fault = info));
  device.onuncapturederror = ({ error }) => (fault = error);
  const { blow, draw } = await createOcean(device);

  paused.checked = matchMedia('(prefers-reduced-motion)').matches;
  let [seconds, before, speed] = [0, performance.now(), 0];
  while (!fault) {
    const now = await new Promise(requestAnimationFrame);
    if (!paused.checked) seconds += Math.max(0, now - before) / 1000;
    before = now;
    if (speed !== wind.valueAsNumber) {
      speed = wind.valueAsNumber;
      blow(speed);
    } else if (paused.checked) continue;
    draw(seconds);
    // A slow GPU must not fall ever further behind.
    await device.queue.onSubmittedWorkDone();
    const text = `The wind is ${speed} m/s.`;
    if (status.textContent !== text) status.textContent = text;
  }
  throw fault;
}

main().catch(({ message }) => {
  status.textContent = `Stopped: ${message}`;
});
