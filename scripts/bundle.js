// Joins the compiled modules of the package in the current folder into a few files in dist/bundle, which Node loads
// much sooner. CONTRIBUTING.md says who gets which form.
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { isAbsolute, posix, resolve } from 'node:path';
import { build } from 'rolldown';

const FOLDER = 'dist/bundle';

/**
 * A package's `./bundle` entry holds the code of its main entry, and is what other packages' bundles import in its
 * place. A public entry cannot be that file, which must also export whatever the package's lazy chunks use.
 */
const JOINED_ENTRY = './bundle';
/** These entries are in their package's `./bundle` too, since every process loads them. */
const JOINED_SUBPATHS = ['@omnifft/core/backend', '@omnifft/core/ir', '@omnifft/core/internal'];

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

const syncEntry = entries.find(({ specifier }) => specifier === 'omnifft/sync');

rmSync(FOLDER, { recursive: true, force: true });
await build({
  input: hasJoinedEntry ? { bundle: JOINED_ID } : {},
  preserveEntrySignatures: 'allow-extension',
  platform: 'node',
  // The condition `module` is for the bundlers of applications, which cannot take a package's data files along.
  resolve: { conditionNames: ['node', 'import', 'default'] },
  tsconfig: false,
  plugins: [generateEntries, importOtherPackages, readSourceMaps],
  output: {
    dir: FOLDER,
    chunkFileNames: 'chunk-[name].js',
    // Every entry of `omnifft` needs most of what the synchronous one does.
    codeSplitting: { groups: [{ name: 'shared', test: (id) => id === FACADE + syncEntry?.id }] },
    sourcemap: true,
    sourcemapExcludeSources: true,
    // Names are kept for stack traces and profiles. Node reads ASCII faster than other UTF-8.
    minify: { compress: false, mangle: false, codegen: { removeWhitespace: true, asciiOnly: true } },
    comments: { annotation: true, jsdoc: false },
    // An engine can fold a `const` into optimised code, but not a `var`.
    topLevelVar: false,
  },
});
