// Divides a bundled module in two, since Node's time to import it is mostly that of scanning its text. The module keeps
// what a process needs at first. Its other functions go to a CommonJS file, which can be loaded without `await`, and
// each is replaced by a stub that loads that file when it is first called. No statement is in both parts.
import { parseAst } from 'rolldown/parseAst';
import { mentionsIn, mentionsInCalls, namesBoundBy } from './mentions.js';

/**
 * Gives the code of the two parts. `startup` holds the names of the functions to keep, and `file` is the name that the
 * deferred part will have. Every statement stays on its line, so the module's source map serves for both.
 */
export function divide(code, startup, file) {
  const statements = parseAst(code).body.map((node) => ({ node, names: namesBoundBy(node), uses: mentionsIn(node) }));
  const declarations = new Map(statements.flatMap((statement) => statement.names.map((name) => [name, statement])));
  const declaring = (names) => names.flatMap((name) => declarations.get(name) ?? []);

  // A stub cannot work until the module has been initialised, so whatever may be called before then is kept.
  const initialising = closureOf(
    statements.flatMap(({ node }) => declaring(mentionsInCalls(node, false))),
    ({ node }) => declaring(mentionsInCalls(node, true)),
  );
  const isFunction = ({ node }) => node.type === 'FunctionDeclaration';
  const mustStay = (statement) => {
    const { node, names } = statement;
    if (names.length === 0 || node.type === 'ImportDeclaration' || initialising.has(statement)) return true;
    // The bundler adds a suffix where two modules use one name.
    if (isFunction(statement) && startup.has(names[0].replace(/\$\d+$/, ''))) return true;
    return /\bimport\s*[.(]/.test(code.slice(node.start, node.end));
  };

  // The deferred part is given the values of the variables that stay, so it cannot use one that changes.
  let kept = new Set(statements.filter(mustStay));
  for (let size = 0; size < kept.size; ) {
    size = kept.size;
    const variables = [...kept].filter(({ node }) => node.kind === 'let');
    const users = statements.filter(({ uses }) => declaring(uses).some((used) => variables.includes(used)));
    kept = closureOf([...kept, ...users], ({ uses }) => declaring(uses).filter((used) => !isFunction(used)));
  }

  const deferred = new Set(statements.filter((statement) => !kept.has(statement)));
  const namesTaken = (users, owners) =>
    [...new Set([...users].flatMap(({ uses }) => uses))].filter((name) => owners.has(declarations.get(name)));
  const [stubbed, given] = [namesTaken(kept, deferred), namesTaken(deferred, kept)];

  /** The code of one part, with `standIn` and blank lines in place of each statement of the other. */
  function codeOf(part, standIn) {
    const pieces = statements.map((statement, at) => {
      const { start, end } = statement.node;
      const text = code.slice(start, end);
      const gap = code.slice(statements[at - 1]?.node.end ?? 0, start);
      return part.has(statement) ? gap + text : lineBreaksOf(gap) + standIn(statement) + lineBreaksOf(text);
    });
    return pieces.join('');
  }

  const stubOf = ({ names: [name] }) =>
    stubbed.includes(name) ? `function ${name}() { return $deferred().${name}.apply(this, arguments); }` : '';
  return {
    kept: `${codeOf(kept, stubOf)}\n${loaderOf(file, given)}`,
    deferred: `module.exports = ({ ${given} }) => {${codeOf(deferred, () => '')}\nreturn { ${stubbed} }; };`,
  };
}

/** The seeds, and all that can be reached from them by `next`. */
function closureOf(seeds, next) {
  const reached = new Set(seeds);
  for (const item of reached) for (const other of next(item)) reached.add(other);
  return reached;
}

const lineBreaksOf = (text) => text.replace(/[^\n]/g, '');

/**
 * Where another bundler has taken the module in, no file lies beside it. But that bundler will have followed the plain
 * `require`, which is otherwise undefined.
 */
const loaderOf = (file, given) => `import { createRequire as $createRequire } from 'node:module';
let $functions;
function $deferred() {
  return ($functions ??= $requireDeferred()({ ${given} }));
}
function $requireDeferred() {
  try {
    return $createRequire(import.meta.url)('./${file}');
  } catch (error) {
    if (typeof require === 'undefined') throw error;
    return require('./${file}');
  }
}`;
