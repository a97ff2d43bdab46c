// Reads the part of WGSL that the backend prints, and works out the type of every expression by WGSL's rules.
// It throws on any syntax, name or builtin that it does not know, so a new construct cannot slip past the tests.
//
// A type is { scalar, width } for a scalar or a vector, { element } for an array, { fields } for a structure, or
// { opaque } for a subgroup matrix or a texture. The scalars 'int' and 'float' are WGSL's abstract numbers, which have no suffix.

const TOKEN =
  /\s*(0x[\da-f.]+p[+-]?\d+[fh]?|0x[\da-f]+[iu]?|\d+(?:\.\d*)?(?:e[+-]?\d+)?[iufh]?|\w+|<<=|>>=|<<|>>|->|&&|\|\||[-+*/%&|^<>=!]=|\S)/gy;
const SUFFIXES = { u: 'u32', i: 'i32', f: 'f32', h: 'f16' };
const SCALARS = ['bool', ...Object.values(SUFFIXES)];
const COMPARISONS = ['<', '>', '<=', '>=', '==', '!='];
const PRECEDENCE = new Map(
  [['||'], ['&&'], ['|'], ['^'], ['&'], COMPARISONS, ['<<', '>>'], ['+', '-'], ['*', '/', '%']].flatMap(
    (operators, level) => operators.map((operator) => [operator, level]),
  ),
);
const ASSIGNMENT = /^([-+*/%&|^]|<<|>>)?=$/;

const scalarType = (scalar, width = 1) => ({ scalar, width });

/** The type to which WGSL converts two operands. */
function commonType(a, b) {
  const rank = ({ scalar }) => ({ int: 0, float: 1 })[scalar] ?? 2;
  if (!a.scalar || !b.scalar || (rank(a) === 2 && rank(b) === 2 && a.scalar !== b.scalar))
    throw new Error(`no common type for ${JSON.stringify([a, b])}`);
  return scalarType((rank(a) >= rank(b) ? a : b).scalar, Math.max(a.width, b.width));
}

/** A `let` or `var` that is given an abstract number is signed. */
function concrete(type) {
  const scalar = { int: 'i32', float: 'f32' }[type.scalar];
  return scalar ? { ...type, scalar } : type;
}

const ofFirst = ([first]) => first;
const ofAll = (types) => types.reduce(commonType);
const ofNone = () => undefined;

/** Each gives the type of a call from the types of its arguments and its template list. */
const BUILTINS = {
  abs: ofFirst,
  round: ofFirst,
  sqrt: ofFirst,
  log: ofFirst,
  min: ofAll,
  max: ofAll,
  clamp: ofAll,
  select: (types) => ofAll(types.slice(0, 2)),
  bitcast: (_, template) => template[0],
  arrayLength: () => scalarType('u32'),
  atomicAdd: ofFirst,
  atomicLoad: ofFirst,
  atomicMax: ofFirst,
  atomicXor: ofFirst,
  atomicStore: ofNone,
  workgroupBarrier: ofNone,
  textureLoad: () => scalarType('f32', 4),
  textureStore: ofNone,
  subgroupMax: ofFirst,
  subgroupShuffleXor: ofFirst,
  subgroupMatrixLoad: (_, template) => template[0],
  subgroupMatrixMultiplyAccumulate: (types) => types[2],
  subgroupMatrixStore: ofNone,
};

/**
 * Gives a shader's `functions`, each as { name, result, expressions }. An expression is
 * { op, type, operands, start, end }, and comes after its operands. Its `op` is an operator, 'negate', 'address',
 * 'literal', 'name', 'member', 'index', 'call' or 'construct'. A 'name' has the `declaration` that it refers to.
 */
export function typedShader(code) {
  return new Parser(code).module();
}

class Parser {
  constructor(code) {
    this.tokens = Array.from(code.matchAll(TOKEN), ({ 0: whole, 1: text, index }) => ({
      text,
      start: index + whole.length - text.length,
      end: index + whole.length,
    }));
    this.at = 0;
    this.scopes = [new Map()];
    this.structures = new Map();
    this.functions = [];
    this.expressions = [];
  }

  peek() {
    return this.tokens[this.at]?.text;
  }

  next() {
    return this.tokens[this.at++].text;
  }

  accept(text) {
    return this.peek() === text && this.next();
  }

  expect(text) {
    if (!this.accept(text)) this.fail(`expected ${text}`);
  }

  fail(reason) {
    const nearby = this.tokens.slice(Math.max(0, this.at - 8), this.at + 8).map(({ text }) => text);
    throw new Error(`${reason} in: ${nearby.join(' ')}`);
  }

  /** Items separated by commas, up to the closing token. */
  list(closing, item) {
    const items = [];
    while (!this.accept(closing)) {
      items.push(item());
      if (this.peek() !== closing) this.expect(',');
    }
    return items;
  }

  module() {
    while (this.peek()) {
      this.attributes();
      if (this.accept('enable')) this.list(';', () => this.next());
      else if (this.accept('struct')) this.structure();
      else if (this.accept('fn')) this.function();
      else if (this.declaration()) this.expect(';');
      else this.fail('unknown declaration');
    }
    return { functions: this.functions, moduleExpressions: this.expressions };
  }

  attributes() {
    while (this.accept('@')) {
      this.next();
      if (this.accept('(')) this.list(')', () => this.next());
    }
  }

  typedName() {
    this.attributes();
    const name = this.next();
    this.expect(':');
    return [name, this.type()];
  }

  structure() {
    const name = this.next();
    this.expect('{');
    this.structures.set(name, { fields: new Map(this.list('}', () => this.typedName())) });
  }

  function() {
    const name = this.next();
    this.expect('(');
    const parameters = this.list(')', () => this.typedName());
    const result = this.accept('->') ? this.type() : undefined;
    const outer = this.expressions;
    this.expressions = [];
    this.scopes.push(new Map(parameters.map(([parameter, type]) => [parameter, { type }])));
    this.block();
    this.scopes.pop();
    this.functions.push({ name, result, expressions: this.expressions });
    this.expressions = outer;
  }

  template() {
    const items = [];
    if (!this.accept('<')) return items;
    do items.push(/^\d|^row_major$|^r(g|gba)?\d|^write$/.test(this.peek()) ? this.next() : this.type());
    while (this.accept(','));
    // Two lists that end together were read as one shift.
    if (this.peek() === '>>') this.tokens[this.at].text = '>';
    else this.expect('>');
    return items;
  }

  type() {
    const name = this.next();
    const [first] = this.template();
    const [, width, suffix] = /^vec([234])([iufh])$/.exec(name) ?? [];
    if (width) return scalarType(SUFFIXES[suffix], Number(width));
    if (SCALARS.includes(name)) return scalarType(name);
    if (name === 'atomic') return first;
    if (name === 'array') return { element: first };
    if (/^(subgroup_matrix|texture)_/.test(name)) return { opaque: name };
    return this.structures.get(name) ?? this.fail(`unknown type or function ${name}`);
  }

  declaration() {
    const keyword = this.accept('let') || this.accept('var') || this.accept('const');
    if (!keyword) return false;
    const [space] = this.accept('<') ? this.list('>', () => this.next()) : [];
    const name = this.next();
    const stated = this.accept(':') ? this.type() : undefined;
    const value = this.accept('=') ? this.expression() : undefined;
    const type = stated ?? (keyword === 'const' ? value.type : concrete(value.type));
    this.scopes.at(-1).set(name, { type, space, value: keyword === 'var' ? undefined : value });
    return true;
  }

  block() {
    this.expect('{');
    this.scopes.push(new Map());
    while (!this.accept('}')) this.statement();
    this.scopes.pop();
  }

  statement() {
    if (this.accept('if')) {
      this.expression();
      this.block();
    } else if (this.accept('for')) {
      this.scopes.push(new Map());
      this.expect('(');
      for (const closing of [';', ';', ')']) this.simpleStatement(closing);
      this.block();
      this.scopes.pop();
    } else if (!(this.accept('return') && this.accept(';'))) this.simpleStatement(';');
  }

  simpleStatement(closing) {
    if (!this.declaration()) {
      const target = this.expression();
      if (ASSIGNMENT.test(this.peek())) {
        const operator = this.next().slice(0, -1);
        const value = this.expression();
        if (operator) this.binary(operator, target, value);
      }
    }
    this.expect(closing);
  }

  node(start, op, type, operands, more) {
    const node = { op, type, operands, start, end: this.tokens[this.at - 1].end, ...more };
    this.expressions.push(node);
    return node;
  }

  binary(op, left, right) {
    const isShift = op === '<<' || op === '>>';
    const common = isShift ? left.type : commonType(left.type, right.type);
    const type = COMPARISONS.includes(op) ? scalarType('bool', common.width) : common;
    return this.node(left.start, op, type, [left, right]);
  }

  expression(leastLevel = 0) {
    let left = this.unary();
    while (PRECEDENCE.get(this.peek()) >= leastLevel) {
      const operator = this.next();
      left = this.binary(operator, left, this.expression(PRECEDENCE.get(operator) + 1));
    }
    return left;
  }

  unary() {
    const { start } = this.tokens[this.at];
    const op = (this.accept('-') && 'negate') || (this.accept('&') && 'address');
    if (op) {
      const operand = this.unary();
      return this.node(start, op, operand.type, [operand]);
    }
    let value = this.primary(start);
    for (;;) {
      const { scalar, element, fields } = value.type ?? {};
      if (this.accept('.')) {
        const member = this.next();
        const type = fields ? fields.get(member) : /^[xyzw]+$/.test(member) && scalarType(scalar, member.length);
        value = this.node(start, 'member', type || this.fail(`unknown member ${member}`), [value]);
      } else if (this.accept('[')) {
        const index = this.expression();
        this.expect(']');
        value = this.node(start, 'index', element ?? scalarType(scalar), [value, index]);
      } else return value;
    }
  }

  primary(start) {
    if (this.accept('(')) {
      const inner = this.expression();
      this.expect(')');
      return Object.assign(inner, { start, end: this.tokens[this.at - 1].end });
    }
    const name = this.peek();
    if (/^\d/.test(name)) return this.node(start, 'literal', literalType(this.next()), []);
    const declaration = this.scopes.findLast((scope) => scope.has(name))?.get(name);
    if (declaration) return this.next() && this.node(start, 'name', declaration.type, [], { declaration });

    const defined = this.functions.find((each) => each.name === name);
    if (defined || Object.hasOwn(BUILTINS, name)) {
      this.next();
      const [template, operands] = [this.template(), this.arguments()];
      const types = operands.map(({ type }) => type);
      return this.node(start, 'call', defined ? defined.result : BUILTINS[name](types, template), operands, { name });
    }
    const [type, operands] = [this.type(), this.arguments()];
    const isInferred = 'element' in type && !type.element;
    return this.node(start, 'construct', isInferred ? { element: operands[0].type } : type, operands);
  }

  arguments() {
    this.expect('(');
    return this.list(')', () => this.expression());
  }
}

function literalType(text) {
  const isHexadecimal = text.startsWith('0x');
  const isFloat = isHexadecimal ? text.includes('p') : /[.e]/.test(text);
  // The last `f` of a hexadecimal integer is a digit.
  const suffix = isHexadecimal && !isFloat ? /[iu]?$/.exec(text)[0] : text.at(-1);
  return scalarType(SUFFIXES[suffix] ?? (isFloat ? 'float' : 'int'));
}
