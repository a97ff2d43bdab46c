// Writes src/generated/sync.ts and async.ts, which give each function in src/functions to the two entries.
//
// A function there is written once, with its documentation, and returns a `Call`. TypeScript has no way to derive a
// documented, tree-shakable function of another return type from it, so this script writes one for each entry.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import ts from 'typescript';

const SOURCE = new URL('../src/', import.meta.url);
const ENTRIES = [
  {
    name: 'sync',
    runnerFor: (file) => (file === 'fourier.ts' ? 'runFourierSync' : 'runSync'),
    keyword: 'function',
    wait: '',
    returning: (type) => type,
  },
  {
    name: 'async',
    runnerFor: () => 'runAsync',
    keyword: 'async function',
    wait: 'await ',
    returning: (type) => `Promise<${type}>`,
  },
];

const isExported = (statement) => statement.modifiers?.some(({ kind }) => kind === ts.SyntaxKind.ExportKeyword);

/** The type of the result, if the function returns a `FinishedCall`. */
const finishedType = ({ type }) => (type.typeName.getText() === 'FinishedCall' ? type.typeArguments[0] : undefined);

function typeNamesIn(node) {
  const own = ts.isTypeReferenceNode(node) ? [node.typeName.getText()] : [];
  return [...own, ...node.getChildren().flatMap(typeNamesIn)];
}

/** What one file of src/functions exports, and where the types of its functions' parameters come from. */
function readFamily(file) {
  const text = readFileSync(new URL(`functions/${file}`, SOURCE), 'utf8');
  const { statements } = ts.createSourceFile(file, text, ts.ScriptTarget.Latest, true);
  const path = `../functions/${file.replace(/ts$/, 'js')}`;
  const origins = new Map();
  for (const statement of statements) {
    if (isExported(statement) && statement.name) origins.set(statement.name.text, path);
    if (!ts.isImportDeclaration(statement)) continue;
    for (const { name } of statement.importClause.namedBindings.elements) {
      origins.set(name.text, statement.moduleSpecifier.text);
    }
  }
  const functions = statements.filter((statement) => ts.isFunctionDeclaration(statement) && isExported(statement));
  const typeNames = functions
    .flatMap((each) => [...each.parameters.map(({ type }) => type), finishedType(each) ?? []].flat())
    .flatMap(typeNamesIn);
  const typeImports = typeNames
    .filter((name) => origins.has(name))
    .map((name) => `import type { ${name} } from '${origins.get(name)}';`);
  return { file, path, functions, typeImports };
}

function printFunction(declaration, runner, { keyword, wait, returning }) {
  const { name, parameters, jsDoc } = declaration;
  if (!jsDoc) throw new Error(`${name.text} in src/functions has no documentation comment`);
  const declared = parameters.map(
    (each) => `${each.name.text}${each.questionToken || each.initializer ? '?' : ''}: ${each.type.getText()}`,
  );
  const passed = parameters.map((each) => each.name.text);
  const [call, finished] = [`${name.text}Call(${passed.join(', ')})`, finishedType(declaration)];
  const body = finished
    ? `const call = ${call};\n  return call.finish(${wait}${runner}(call));`
    : `return ${runner}(${call});`;
  return `${jsDoc.at(-1).getText()}
export ${keyword} ${name.text}(${declared.join(', ')}): ${returning(finished?.getText() ?? 'NDArray')} {
  ${body}
}`;
}

function printEntry(families, entry) {
  const header = [
    '// Written by scripts/write-functions.js from src/functions. Do not edit.',
    "import type { NDArray } from '../arrays/types.js';",
    ...families.flatMap(({ file, path, functions, typeImports }) => [
      `import { ${entry.runnerFor(file)} } from '../calls/run-${entry.name}.js';`,
      `import { ${functions.map(({ name }) => `${name.text} as ${name.text}Call`).join(', ')} } from '${path}';`,
      ...typeImports,
      // The functions below hide those of the same names, which leaves the types of the options.
      `export type * from '${path}';`,
    ]),
  ];
  const functions = families.flatMap((family) =>
    family.functions.map((each) => printFunction(each, entry.runnerFor(family.file), entry)),
  );
  return `${[[...new Set(header)].join('\n'), ...functions].join('\n\n')}\n`;
}

const families = readdirSync(new URL('functions', SOURCE)).sort().map(readFamily);
mkdirSync(new URL('generated', SOURCE), { recursive: true });
for (const entry of ENTRIES) writeFileSync(new URL(`generated/${entry.name}.ts`, SOURCE), printEntry(families, entry));
