// Legal WGSL that some compiler or driver is known to get wrong. Our drivers get all of it right, so only a check of
// the source can keep it out of the shaders.
import { typedShader } from './types.js';

const isSigned = ({ type }) => type?.scalar === 'i32';
const isInteger = ({ type }) => type?.scalar === 'i32' || type?.scalar === 'u32';
const isFloat = ({ type }) => type?.scalar === 'f32' || type?.scalar === 'f16';
/** A quotient of floats is left out: the fault that is known for floats is in the sign of a remainder. */
const isDivision = ({ op, type }) => op === '%' || (op === '/' && type.scalar !== 'f32');

/** Compilers print the value of a `let` or `const` where its name is used, so the rules look through names. */
const resolved = (node) => (node.declaration?.value ? resolved(node.declaration.value) : node);

function isConstant(node) {
  const { op, operands } = resolved(node);
  return op !== 'name' && op !== 'call' && operands.every(isConstant);
}

function isInMemory({ op, operands, declaration }) {
  return op === 'index' || op === 'member' ? isInMemory(operands[0]) : declaration?.space !== undefined;
}

function isClamped(node) {
  const { name, operands } = resolved(node);
  return name === 'round' ? isClamped(operands[0]) : name === 'clamp' && operands.slice(1).every(isConstant);
}

const EXPRESSION_RULES = {
  // NVIDIA's drivers take a negative operand for unsigned: https://github.com/gfx-rs/wgpu/issues/8191 and 9578 on
  // Vulkan, and https://github.com/gfx-rs/wgpu/pull/9687 on OpenGL. For floats, https://github.com/gfx-rs/naga/issues/1652.
  'division that is not unsigned': (node) => isDivision(node) && node.type.scalar !== 'u32',
  // Overflow was left undefined on Metal, https://github.com/gfx-rs/wgpu/issues/6666, and some Intel drivers negate
  // integers wrongly, https://github.com/KhronosGroup/WebGL/pull/2037.
  'signed arithmetic': (node) => ['+', '-', '*', 'negate'].includes(node.op) && isSigned(node),
  // Adreno's driver crashes or corrupts data: https://github.com/pytorch/executorch/pull/18449.
  'vector indexed at run time': ({ op, operands: [indexed, index] }) =>
    op === 'index' && !indexed.type.element && !isConstant(index),
  // naga long refused it: https://github.com/gfx-rs/wgpu/pull/6188.
  'array value indexed at run time': ({ op, operands: [indexed, index] }) =>
    op === 'index' && indexed.type.element && !isInMemory(indexed) && !isConstant(index),
  // naga left a value out of range undefined: https://github.com/gfx-rs/wgpu/issues/7387.
  'float made an integer with no clamp': (node) =>
    node.op === 'construct' && isInteger(node) && node.operands.some((each) => isFloat(each) && !isClamped(each)),
  // naga printed a decrement: https://github.com/gfx-rs/naga/issues/1564.
  'double negation': ({ op, operands }) => op === 'negate' && resolved(operands[0]).op === 'negate',
  // On Metal the result is an int, which a constructor refuses: https://github.com/gfx-rs/wgpu/issues/9805.
  'bitwise operation on bools in a constructor': ({ op, operands }) =>
    op === 'construct' && operands.map(resolved).some((each) => '&|'.includes(each.op) && each.type.scalar === 'bool'),
};

const FUNCTION_RULES = {
  // naga dropped the array from the result's type: https://github.com/gfx-rs/wgpu/issues/4393.
  'function that returns an array': ({ result }) => result?.element,
  // An AMD driver zeroes workgroup memory with no barrier afterwards, so the zeros race with the first writes:
  // https://github.com/gfx-rs/wgpu/issues/4591.
  'workgroup memory used before a barrier': ({ name, expressions }, functions) => {
    const usesMemory = (node) =>
      node.declaration?.space === 'workgroup' ||
      functions.some((callee) => callee.name === node.name && callee.expressions.some(usesMemory));
    const isBarrier = (node) => node.name === 'workgroupBarrier';
    const first = name === 'main' && expressions.find((node) => isBarrier(node) || usesMemory(node));
    return first && !isBarrier(first);
  },
};

export const HAZARDS = [...Object.keys(EXPRESSION_RULES), ...Object.keys(FUNCTION_RULES)];

function expressionsOf({ functions, moduleExpressions }) {
  return [...moduleExpressions, ...functions.flatMap(({ expressions }) => expressions)];
}

/** The first instance of each hazard in a shader, as 'hazard: source'. */
export function hazardsIn(code) {
  const shader = typedShader(code);
  const expressions = expressionsOf(shader);
  return [
    ...Object.entries(EXPRESSION_RULES).flatMap(([hazard, isBroken]) => {
      const node = expressions.find(isBroken);
      return node ? `${hazard}: ${code.slice(node.start, node.end).slice(0, 200)}` : [];
    }),
    ...Object.entries(FUNCTION_RULES).flatMap(([hazard, isBroken]) => {
      const broken = shader.functions.find((each) => isBroken(each, shader.functions));
      return broken ? `${hazard}: ${broken.name}` : [];
    }),
  ];
}

/** The shader as NVIDIA's driver runs it under wgpu: a signed remainder is taken of its operands' bits, as unsigned. */
export function withUnsignedRemainders(code) {
  const node = expressionsOf(typedShader(code)).find((each) => each.op === '%' && isSigned(each));
  if (!node) return code;
  const typeOf = (suffix) => (node.type.width > 1 ? `vec${node.type.width}${suffix}` : `${suffix}32`);
  const [left, right] = node.operands.map(
    ({ start, end }) => `bitcast<${typeOf('u')}>(${typeOf('i')}(${code.slice(start, end)}))`,
  );
  const replacement = `bitcast<${typeOf('i')}>(${left} % ${right})`;
  return withUnsignedRemainders(code.slice(0, node.start) + replacement + code.slice(node.end));
}
