// Texture → rfft → weights → irfft → texture → canvas, all on the page's own GPUDevice.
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

  @group(0) @binding(0) var<uniform> settings: Settings;
  @group(0) @binding(1) var<storage> spectrum: array<vec2f>;
  @group(0) @binding(2) var<storage, read_write> weighted: array<vec2f>;
  @group(0) @binding(3) var filtered: texture_2d<f32>;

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
    return vec4f(textureLoad(filtered, vec2u(position.xy), 0).rgb + settings.grey, 1);
  }`;

/** Gives `load`, which uploads a picture and keeps its spectrum, and `draw`, which filters that onto the canvas. */
async function createFilter(device) {
  // The first axis is a texture's red, green and blue.
  const problem = { shape: [3, height, width], axes: [1, 2] };
  const forward = await plan({ kind: 'rfft', ...problem }, { backend: 'webgpu', device });
  const inverse = await plan({ kind: 'irfft', ...problem }, { backend: 'webgpu', device });

  const floats = (count) => device.createBuffer({ size: 4 * count, usage: GPUBufferUsage.STORAGE });
  const spectrum = floats(3 * height * bins * 2);
  const weighted = floats(3 * height * bins * 2);
  const settings = device.createBuffer({ size: 16, usage: GPUBufferUsage.UNIFORM | GPUBufferUsage.COPY_DST });
  const { TEXTURE_BINDING, STORAGE_BINDING, COPY_DST, RENDER_ATTACHMENT } = GPUTextureUsage;
  const image = (format, usage) =>
    device.createTexture({ size: [width, height], format, usage: TEXTURE_BINDING | usage });
  const texture = image('rgba8unorm', COPY_DST | RENDER_ATTACHMENT);
  // Edges are negative as often as not, so the result is kept in floats.
  const filtered = image('rgba32float', STORAGE_BINDING);
  const screen = canvas.getContext('webgpu');
  const format = navigator.gpu.getPreferredCanvasFormat();
  screen.configure({ device, format });

  const module = device.createShaderModule({ code: SHADERS });
  // In the order of the shaders' bindings.
  const resources = [...[settings, spectrum, weighted].map((buffer) => ({ buffer })), filtered.createView()];
  const binder = (pipeline, bindings) => {
    const entries = bindings.map((binding) => ({ binding, resource: resources[binding] }));
    const group = device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries });
    return (pass) => {
      pass.setPipeline(pipeline);
      pass.setBindGroup(0, group);
    };
  };
  const bindWeights = binder(device.createComputePipeline({ layout: 'auto', compute: { module } }), [0, 1, 2]);
  const stages = { vertex: { module }, fragment: { module, targets: [{ format }] } };
  const bindPainter = binder(device.createRenderPipeline({ layout: 'auto', ...stages }), [0, 3]);

  return {
    load(source) {
      device.queue.copyExternalImageToTexture({ source }, { texture }, [width, height]);
      const encoder = device.createCommandEncoder();
      forward.encode(encoder, texture, spectrum);
      device.queue.submit([encoder.finish()]);
    },
    draw({ sharp, blurred, grey }, pixels) {
      device.queue.writeBuffer(settings, 0, Float32Array.of(sharp, blurred, grey, pixels));
      const encoder = device.createCommandEncoder();
      const compute = encoder.beginComputePass();
      bindWeights(compute);
      compute.dispatchWorkgroups(Math.ceil(bins / 64), height, 3);
      inverse.encode(compute, weighted, filtered);
      compute.end();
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
