// Texture → three planes → rfft → weights → irfft → canvas, all on the page's own GPUDevice.
import { plan } from 'omnifft';

const [canvas, controls, filter, radius, picture, status] = [
  'canvas',
  'fieldset',
  '#filter',
  '#radius',
  '#picture',
  '#status',
].map((selector) => document.querySelector(selector));
const { width, height } = canvas;
const bins = width / 2 + 1;

/** Each result is `sharp` times the picture, plus `blurred` times its Gaussian blur, plus `grey`. */
const FILTERS = {
  none: { sharp: 1, blurred: 0, grey: 0 },
  blur: { sharp: 0, blurred: 1, grey: 0 },
  sharpen: { sharp: 2, blurred: -1, grey: 0 },
  edges: { sharp: 2, blurred: -2, grey: 0.5 },
};

const SHADERS = /* wgsl */ `
  const SIZE = vec2u(${width}, ${height});
  const BINS = ${bins}u;
  struct Settings { sharp: f32, blurred: f32, grey: f32, radius: f32 }

  @group(0) @binding(0) var picture: texture_2d<f32>;
  @group(0) @binding(1) var<storage, read_write> planes: array<f32>;
  @group(0) @binding(2) var<uniform> settings: Settings;
  @group(0) @binding(3) var<storage> spectrum: array<vec2f>;
  @group(0) @binding(4) var<storage, read_write> weighted: array<vec2f>;
  @group(0) @binding(5) var<storage> filtered: array<f32>;

  fn indexOf(pixel: vec2u, plane: u32) -> u32 { return (plane * SIZE.y + pixel.y) * SIZE.x + pixel.x; }

  @compute @workgroup_size(64) fn separate(@builtin(global_invocation_id) id: vec3u) {
    if (id.x < SIZE.x) { planes[indexOf(id.xy, id.z)] = textureLoad(picture, id.xy, 0)[id.z]; }
  }

  @compute @workgroup_size(64) fn weigh(@builtin(global_invocation_id) id: vec3u) {
    if (id.x >= BINS) { return; }
    // In radians a pixel. The later rows hold the negative frequencies.
    let frequency = radians(360.0) * vec2f(vec2u(id.x, min(id.y, SIZE.y - id.y))) / vec2f(SIZE);
    let gaussian = exp(-0.5 * dot(frequency, frequency) * settings.radius * settings.radius);
    let at = (id.z * SIZE.y + id.y) * BINS + id.x;
    weighted[at] = spectrum[at] * (settings.sharp + settings.blurred * gaussian);
  }

  @vertex fn cover(@builtin(vertex_index) corner: u32) -> @builtin(position) vec4f {
    return vec4f(vec2f(vec2u(corner & 1, corner >> 1)) * 4 - 1, 0, 1);
  }

  @fragment fn paint(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let pixel = vec2u(position.xy);
    let colour = vec3f(filtered[indexOf(pixel, 0)], filtered[indexOf(pixel, 1)], filtered[indexOf(pixel, 2)]);
    return vec4f(colour + settings.grey, 1);
  }`;

/** Gives `load`, which uploads a picture and keeps its spectrum, and `draw`, which filters that onto the canvas. */
async function createFilter(device) {
  const problem = { shape: [3, height, width], axes: [1, 2] };
  const forward = await plan({ kind: 'rfft', ...problem }, { backend: 'webgpu', device });
  const inverse = await plan({ kind: 'irfft', ...problem }, { backend: 'webgpu', device });

  const floats = (count) => device.createBuffer({ size: 4 * count, usage: GPUBufferUsage.STORAGE });
  const planes = floats(3 * height * width);
  const spectrum = floats(3 * height * bins * 2);
  const weighted = floats(3 * height * bins * 2);
  const settings = device.createBuffer({ size: 16, usage: GPUBufferUsage.UNIFORM | GPUBufferUsage.COPY_DST });
  const usage = GPUTextureUsage.TEXTURE_BINDING | GPUTextureUsage.COPY_DST | GPUTextureUsage.RENDER_ATTACHMENT;
  const texture = device.createTexture({ size: [width, height], format: 'rgba8unorm', usage });
  const screen = canvas.getContext('webgpu');
  const format = navigator.gpu.getPreferredCanvasFormat();
  screen.configure({ device, format });

  const module = device.createShaderModule({ code: SHADERS });
  // In the order of the shaders' bindings.
  const buffers = [planes, settings, spectrum, weighted, planes].map((buffer) => ({ buffer }));
  const resources = [texture.createView(), ...buffers];
  const binder = (pipeline, bindings) => {
    const entries = bindings.map((binding) => ({ binding, resource: resources[binding] }));
    const group = device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries });
    return (pass) => {
      pass.setPipeline(pipeline);
      pass.setBindGroup(0, group);
    };
  };
  const kernel = (entryPoint, bindings, columns) => {
    const bind = binder(device.createComputePipeline({ layout: 'auto', compute: { module, entryPoint } }), bindings);
    return (encoder) => {
      const pass = encoder.beginComputePass();
      bind(pass);
      pass.dispatchWorkgroups(Math.ceil(columns / 64), height, 3);
      pass.end();
    };
  };
  const separate = kernel('separate', [0, 1], width);
  const weigh = kernel('weigh', [2, 3, 4], bins);
  const stages = { vertex: { module }, fragment: { module, targets: [{ format }] } };
  const bindPainter = binder(device.createRenderPipeline({ layout: 'auto', ...stages }), [2, 5]);

  return {
    load(source) {
      device.queue.copyExternalImageToTexture({ source }, { texture }, [width, height]);
      const encoder = device.createCommandEncoder();
      separate(encoder);
      forward.encode(encoder, planes, spectrum);
      device.queue.submit([encoder.finish()]);
    },
    draw({ sharp, blurred, grey }, pixels) {
      device.queue.writeBuffer(settings, 0, Float32Array.of(sharp, blurred, grey, pixels));
      const encoder = device.createCommandEncoder();
      weigh(encoder);
      inverse.encode(encoder, weighted, planes);
      const view = screen.getCurrentTexture().createView();
      const pass = encoder.beginRenderPass({ colorAttachments: [{ view, loadOp: 'clear', storeOp: 'store' }] });
      bindPainter(pass);
      pass.draw(3);
      pass.end();
      device.queue.submit([encoder.finish()]);
    },
  };
}

/** A canvas of the plans' size, on which `sketch` has drawn. */
function sheet(sketch) {
  const pen = new OffscreenCanvas(width, height).getContext('2d');
  pen.fillStyle = '#1d2b45';
  pen.fillRect(0, 0, width, height);
  sketch(pen);
  return pen.canvas;
}

function testCard(pen) {
  for (let bar = 0, x = 40; x < width - 44; bar++) {
    const thickness = 2 + 36 * 0.85 ** bar;
    pen.fillStyle = `hsl(${25 * bar} 70% 60%)`;
    pen.fillRect(x, 220, thickness, 140);
    x += 2 * thickness;
  }
  Object.assign(pen, { fillStyle: '#e8e4d8', font: 'bold 120px sans-serif', textAlign: 'center' });
  pen.fillText('omnifft', width / 2, 160);
}

/** Fills the sheet, and crops what is over. */
const cropped = (image) => (pen) => {
  const scale = Math.max(width / image.width, height / image.height);
  const [across, down] = [scale * image.width, scale * image.height];
  pen.imageSmoothingQuality = 'high';
  pen.drawImage(image, (width - across) / 2, (height - down) / 2, across, down);
};

function fail({ message }) {
  controls.disabled = true;
  status.textContent = `Stopped: ${message}`;
}

async function main() {
  const adapter = await navigator.gpu?.requestAdapter();
  if (!adapter) throw new Error('this browser offers no WebGPU adapter.');
  const device = await adapter.requestDevice();
  device.lost.then(fail);
  device.onuncapturederror = ({ error }) => fail(error);
  const { load, draw } = await createFilter(device);

  let name = 'the test card';
  const redraw = () => {
    draw(FILTERS[filter.value], radius.valueAsNumber);
    status.textContent = `Showing ${name}. Filter: ${filter.value}, with a radius (σ) of ${radius.value} pixels.`;
  };
  filter.oninput = redraw;
  radius.oninput = redraw;
  picture.onchange = async () => {
    const [file] = picture.files;
    if (!file) return;
    try {
      load(sheet(cropped(await createImageBitmap(file))));
      name = file.name;
      redraw();
    } catch (error) {
      status.textContent = `Could not read ${file.name}: ${error.message}`;
    }
  };
  load(sheet(testCard));
  redraw();
  controls.disabled = false;
}

main().catch(fail);
