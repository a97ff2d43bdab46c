// Joins the compiled modules of the package in the current folder into a few files in dist/bundle, which Node loads
// much sooner. CONTRIBUTING.md says who gets which form.
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, isAbsolute, posix, resolve } from 'node:path';
import { rolldown } from 'rolldown';
import { divide } from './bundle/defer.js';

const FOLDER = 'dist/bundle';

/**
 * A package's `./bundle` entry holds the code of its main entry, and is what other packages' bundles import in its
 * place. A public entry cannot be that file, which must also export whatever the package's lazy chunks use.
 */
const JOINED_ENTRY = './bundle';
/** These entries are in their package's `./bundle` too, since every process loads them. */
const JOINED_SUBPATHS = [
  'core/backend',
  'core/ir',
  'core/internal',
  'simd/internal',
  'js/internal',
  'wasm/internal',
].map((subpath) => `@omnifft/${subpath}`);

const isOwn = (specifier) => /^[.#]/.test(specifier) || isAbsolute(specifier);
const isJoined = (specifier) => /^@omnifft\/[^/]+$/.test(specifier) || JOINED_SUBPATHS.includes(specifier);

const manifest = JSON.parse(readFileSync('package.json', 'utf8'));
const entries = Object.entries(manifest.exports)
  .filter(([subpath]) => subpath !== JOINED_ENTRY)
  .map(([subpath, conditions]) => ({
    specifier: posix.join(manifest.name, subpath),
    id: resolve(conditions.default),
    fileName: posix.relative(FOLDER, conditions.node),
  }));

const hasJoinedEntry = JOINED_ENTRY in manifest.exports;

/** The ids of generated modules: the joined entry, and the prefix of a module that stands for an entry or lazy chunk. */
const [JOINED_ID, FACADE] = ['\0joined', '\0facade:'];
const exportAllOf = (id) => `export * from ${JSON.stringify(id)};`;

/** Has each entry and lazy chunk import the joined entry, so that rolldown leaves the code that they share in it. */
const generateEntries = {
  name: 'generate-entries',
  buildStart() {
    for (const { id, fileName } of entries) {
      this.emitFile({ type: 'chunk', id: FACADE + id, fileName, preserveSignature: 'strict' });
    }
  },
  async resolveId(specifier, importer, { kind }) {
    if (specifier.startsWith('\0')) return { id: specifier, moduleSideEffects: true };
    if (kind !== 'dynamic-import' || !isOwn(specifier)) return null;
    return FACADE + (await this.resolve(specifier, importer)).id;
  },
  load(id) {
    if (id === JOINED_ID)
      return entries.map((entry) => (isJoined(entry.specifier) ? exportAllOf(entry.id) : '')).join('');
    if (!id.startsWith(FACADE)) return null;
    return (hasJoinedEntry ? `import '${JOINED_ID}';` : '') + exportAllOf(id.slice(FACADE.length));
  },
};

/** Keeps other packages out, so that a process has one copy of each module's state. */
const importOtherPackages = {
  name: 'import-other-packages',
  resolveId(specifier) {
    if (isOwn(specifier)) return null;
    const id = isJoined(specifier) ? posix.join(...specifier.split('/').slice(0, 2), JOINED_ENTRY) : specifier;
    return { id, external: true, moduleSideEffects: false };
  },
};

/** Reads the compiler's source maps, so that the bundle's own lead to the TypeScript. Printed modules have none. */
const readSourceMaps = {
  name: 'read-source-maps',
  load: (id) =>
    existsSync(`${id}.map`) ? { code: readFileSync(id, 'utf8'), map: readFileSync(`${id}.map`, 'utf8') } : null,
};

/** The entries of `omnifft` that each have a chunk for their code. The later entries need most of the earlier ones'. */
const GROUPS = { shared: 'omnifft/sync', async: 'omnifft' };
const groups = Object.entries(GROUPS).map(([name, entry]) => ({
  name,
  test: (id) => id === FACADE + entries.find(({ specifier }) => specifier === entry)?.id,
}));

const folderName = basename(resolve());
const startupLists = JSON.parse(readFileSync(new URL('bundle/startup.json', import.meta.url), 'utf8'));
/** The functions that a process needs at first, if this is a package that every process loads. */
const startup = folderName in startupLists && new Set(startupLists[folderName].split(' '));

/** The name of a chunk's deferred part. Only the chunks that an import of `omnifft` loads have one. */
const deferredFileOf = ({ name }) =>
  startup && (name === 'bundle' || name in GROUPS) ? `deferred-${folderName}-${name}.cjs` : undefined;

/** The options that give one part, 'kept' or 'deferred', of each chunk that is divided. */
const outputOf = (part) => ({
  dir: FOLDER,
  chunkFileNames: 'chunk-[name].js',
  codeSplitting: { groups },
  sourcemap: part === 'kept' || 'hidden',
  sourcemapExcludeSources: true,
  minify: {
    compress: false,
    // The names of functions and classes are kept for stack traces and profiles.
    mangle: Boolean(startup) && { toplevel: false, keepNames: true },
    // Node reads ASCII faster than other UTF-8.
    codegen: { removeWhitespace: true, asciiOnly: true },
  },
  comments: { annotation: true, jsdoc: false },
  // An engine can fold a `const` into optimised code, but not a `var`.
  topLevelVar: false,
  plugins: [
    {
      name: 'divide',
      renderChunk(code, chunk) {
        const file = deferredFileOf(chunk);
        return file && { code: divide(code, startup, file)[part], map: null };
      },
    },
  ],
});

rmSync(FOLDER, { recursive: true, force: true });
const bundle = await rolldown({
  input: hasJoinedEntry ? { bundle: JOINED_ID } : {},
  preserveEntrySignatures: 'allow-extension',
  platform: 'node',
  // Rolldown would also take the condition `module`, which stands for bundlers here.
  resolve: { conditionNames: ['node', 'import', 'default'] },
  tsconfig: false,
  plugins: [generateEntries, importOtherPackages, readSourceMaps],
});
await bundle.write(outputOf('kept'));
for (const chunk of startup ? (await bundle.generate(outputOf('deferred'))).output : []) {
  const file = chunk.type === 'chunk' && deferredFileOf(chunk);
  if (!file) continue;
  // The code came from a module, so it must stay strict. The directive adds a line, and the semicolon one to the map.
  writeFileSync(`${FOLDER}/${file}`, `'use strict';\n${chunk.code}\n//# sourceMappingURL=${file}.map\n`);
  const map = JSON.parse(chunk.map.toString());
  writeFileSync(`${FOLDER}/${file}.map`, JSON.stringify({ ...map, file, mappings: `;${map.mappings}` }));
}
await bundle.close();
