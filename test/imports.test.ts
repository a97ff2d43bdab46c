// Imports point one way: between packages, and between the folders of core and of omnifft. Imports of types count too.
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { ROOT } from '../scripts/shell.js';

/** A package may import only from those of earlier layers. */
const LAYERS = [
  ['packages/core'],
  ['packages/simd', 'packages/out-of-core'],
  ['conformance', ...['js', 'wasm', 'native', 'webgpu', 'webgl', 'tfjs'].map((name) => `backends/${name}`)],
  // Its workers run wasm's kernels.
  ['backends/threads'],
  ['packages/omnifft'],
  ['packages/cli', 'packages/mpi'],
  ['bench'],
  ['report'],
];

/**
 * A file may import from its own layer and from earlier ones. A layer is a folder or a file under src, and a file is in
 * the layer that matches most of its path. Each folder that matches a `*` may import from the others, but not in a circle.
 */
const FOLDERS = {
  'packages/core': [
    ...['support', 'math', 'ir', 'ir/rewrites', 'codelet', 'contract', 'problem'],
    ...['planner/recipes', 'planner/rules', 'planner', 'chunking'],
    ...[
      'transforms/family.ts',
      'transforms/blocks.ts',
      'transforms/chirp-sum.ts',
      'transforms/*',
      'transforms/chunkings.ts',
      'transforms/index.ts',
    ],
    ...['runtime/wisdom', 'runtime', 'runtime/tuning', '.'],
  ],
  'packages/omnifft': [
    'arrays',
    'helpers',
    'selection/cost',
    'selection',
    'calls',
    'functions',
    'generated',
    'streams',
    'node',
    '.',
  ],
};

const manifestOf = (folder) => JSON.parse(readFileSync(join(ROOT, folder, 'package.json'), 'utf8'));
const packageOf = (specifier) => specifier.match(/^(@[^/]+\/)?[^/]+/)[0];
const layerOf = new Map(LAYERS.flatMap((folders, layer) => folders.map((folder) => [manifestOf(folder).name, layer])));

function importsOf(folder) {
  return readdirSync(join(ROOT, folder, 'src'), { recursive: true })
    .filter((file) => /\.[jt]s$/.test(file))
    .map((file) => join(folder, 'src', file))
    .flatMap((file) =>
      ts
        .preProcessFile(readFileSync(join(ROOT, file), 'utf8'))
        .importedFiles.map(({ fileName: specifier }) => ({ file, specifier })),
    );
}

test('every package has a layer', () => {
  const folders = manifestOf('.').workspaces.flatMap((pattern) =>
    pattern.endsWith('*')
      ? readdirSync(join(ROOT, dirname(pattern))).map((name) => pattern.replace('*', name))
      : pattern,
  );
  expect(LAYERS.flat().sort()).toEqual(folders.sort());
});

test.each(LAYERS.flat())('%s imports only its own files and its dependencies from earlier layers', (folder) => {
  const { name, dependencies = {} } = manifestOf(folder);
  const isAllowed = ({ file, specifier }) => {
    if (specifier.startsWith('.')) return !relative(folder, join(dirname(file), specifier)).startsWith('..');
    const other = packageOf(specifier);
    return !layerOf.has(other) || (other in dependencies && layerOf.get(other) < layerOf.get(name));
  };
  const imports = importsOf(folder);
  expect(imports).not.toEqual([]);
  expect(imports.filter((each) => !isAllowed(each))).toEqual([]);
});

test('core imports no other package and no platform module', () => {
  expect(importsOf('packages/core').filter(({ specifier }) => !specifier.startsWith('.'))).toEqual([]);
});

/** Each import within a package, as the paths under src of the file that imports and the file that is imported. */
function innerImportsOf(folder) {
  const underSource = (path) => relative(join(folder, 'src'), path).replaceAll(sep, '/').replace(/\.js$/, '.ts');
  return importsOf(folder)
    .filter(({ specifier }) => specifier.startsWith('.'))
    .map(({ file, specifier }) => [file, join(dirname(file), specifier)].map(underSource));
}

function layerIn(layers, file) {
  const matches = (layer) =>
    layer === '.' ? !file.includes('/') : layer === file || new RegExp(`^${layer.replace('*', '[^/]+')}/`).test(file);
  const [longest] = layers.filter(matches).sort((a, b) => b.length - a.length);
  expect(longest, `the layer of ${file}`).toBeDefined();
  return layers.indexOf(longest);
}

test.each(Object.entries(FOLDERS))('the folders of %s import only from those before them', (folder, layers) => {
  const imports = innerImportsOf(folder);
  expect(imports).not.toEqual([]);
  expect(imports.filter(([from, to]) => layerIn(layers, to) > layerIn(layers, from))).toEqual([]);
});

test('the families of transforms do not import each other in a circle', () => {
  const familyOf = (file) => file.match(/^transforms\/([^/]+)\//)?.[1];
  let edges = innerImportsOf('packages/core')
    .map((files) => files.map(familyOf))
    .filter(([from, to]) => from && to && from !== to);
  expect(edges).not.toEqual([]);
  // An import of a family that imports no other is in no circle. Removing those again and again leaves only circles.
  for (let count = 0; count !== edges.length; ) {
    count = edges.length;
    edges = edges.filter(([, to]) => edges.some(([from]) => from === to));
  }
  expect(edges).toEqual([]);
});

test("at most 15 of the backends' files import what a third party cannot", () => {
  const backends = LAYERS.flat().filter((folder) => folder.startsWith('backends/'));
  const imports = backends.flatMap(importsOf).filter(({ specifier }) => specifier === '@omnifft/core/internal');
  expect(new Set(imports.map(({ file }) => file)).size).toBeLessThanOrEqual(15);
});
