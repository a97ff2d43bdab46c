// Whatever a public entry exports at a release must work for ever, so each name is added here on purpose.
import { readdirSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { ROOT } from '../scripts/shell.js';

/** For omnifft's own packages, and free to change. */
const INTERNAL = /\/(internal|bundle)$|^@omnifft\/out-of-core$/;

const manifestOf = (folder) => JSON.parse(readFileSync(join(ROOT, folder, 'package.json'), 'utf8'));

/** Each public entry's name, with the path of its declarations. */
function publicEntries() {
  const folders = manifestOf('.').workspaces.flatMap((pattern) =>
    pattern.endsWith('*') ? readdirSync(join(ROOT, pattern, '..')).map((name) => pattern.replace('*', name)) : pattern,
  );
  return folders.flatMap((folder) => {
    const { name, exports, private: isPrivate } = manifestOf(folder);
    return Object.entries(isPrivate ? {} : exports)
      .map(([subpath, { types }]) => ({ name: posix.join(name, subpath), types }))
      .filter(({ name }) => !INTERNAL.test(name) && !name.endsWith('/package.json'))
      .map(({ name, types }) => ({ name, path: join(ROOT, folder, types) }));
  });
}

test('the values and types that each public entry exports', () => {
  const entries = publicEntries();
  const options = { module: ts.ModuleKind.NodeNext, noLib: true, types: [] };
  const program = ts.createProgram(
    entries.map(({ path }) => path),
    options,
  );
  const checker = program.getTypeChecker();
  const isValue = (symbol) =>
    !symbol.declarations.some(ts.isTypeOnlyImportOrExportDeclaration) &&
    (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol).flags & ts.SymbolFlags.Value;
  const exported = entries.map(({ name, path }) => {
    const symbols = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(path)));
    return [name, symbols.map((symbol) => (isValue(symbol) ? symbol.name : `type ${symbol.name}`)).sort()];
  });
  expect(Object.fromEntries(exported)).toEqual(JSON.parse(readFileSync(join(ROOT, 'test/exports.json'), 'utf8')));
});
