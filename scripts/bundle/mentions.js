// Finds the variables that a piece of JavaScript takes from the scopes around it, in an ESTree syntax tree.

const isNode = (value) => typeof value?.type === 'string';
const isFunction = ({ type }) => /^(Arrow)?Function(Declaration|Expression)$/.test(type);

/** Leaves out the name of a property, which is no variable. */
function childrenOf(node) {
  return Object.entries(node)
    .filter(([field]) => node.computed || (field !== 'key' && field !== 'property'))
    .flatMap(([, value]) => value)
    .filter(isNode);
}

/** The names that a declaration or a pattern binds. Any other node binds none. */
export function namesBoundBy(node) {
  if (node?.type === 'Identifier') return [node.name];
  const parts = {
    ImportDeclaration: () => node.specifiers.map(({ local }) => local),
    VariableDeclaration: () => node.declarations.map(({ id }) => id),
    FunctionDeclaration: () => [node.id],
    ClassDeclaration: () => [node.id],
    ObjectPattern: () => node.properties.map((property) => property.value ?? property),
    ArrayPattern: () => node.elements,
    AssignmentPattern: () => [node.left],
    RestElement: () => [node.argument],
  };
  return parts[node?.type]?.().flatMap(namesBoundBy) ?? [];
}

/** It knows only parameters and the declarations of blocks, so it may give a name too many, but never one too few. */
export function mentionsIn(node) {
  if (node.type === 'Identifier') return [node.name];
  const declarations = isFunction(node) ? node.params : node.type === 'BlockStatement' ? node.body : [];
  const own = new Set(declarations.flatMap(namesBoundBy));
  return [...new Set(childrenOf(node).flatMap(mentionsIn))].filter((name) => !own.has(name));
}

/**
 * The variables that some code may call: those that it names anywhere in a call. Unless `inFunctions` is set, it leaves out
 * the calls that are not made until later, from a function or a field that the code defines.
 */
export function mentionsInCalls(node, inFunctions) {
  if (!inFunctions && (isFunction(node) || (node.type === 'PropertyDefinition' && !node.static))) return [];
  if (node.type === 'CallExpression' || node.type === 'NewExpression') return mentionsIn(node);
  return childrenOf(node).flatMap((child) => mentionsInCalls(child, inFunctions));
}
