// Between packages. Within one, the linter's noImportCycles keeps imports one way.
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { ROOT } from '../scripts/shell.js';

/** A package may import only from those of earlier layers. */
const LAYERS = [
  ['packages/core'],
  ['conformance', ...['js', 'wasm', 'native', 'webgpu', 'webgl', 'tfjs'].map((name) => `backends/${name}`)],
  // Its workers run wasm's kernels.
  ['backends/threads'],
  ['packages/omnifft'],
  ['packages/cli', 'packages/mpi'],
  ['bench'],
  ['report'],
];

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
