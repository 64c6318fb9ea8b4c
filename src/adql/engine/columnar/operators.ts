// SQL's operators over arrays of doubles, as SQLite has them. NaN is NULL, and a condition is 1, 0 or NaN.
import type { Operator } from '../../language/checked.js';

type Numbers = Float64Array;
/** It fills `out`, which has the length of every operand. */
type Binary = (out: Numbers, a: Numbers, b: Numbers) => void;

// A loop for each, so that the engine compiles each by itself.
const BINARY: Partial<Record<Operator, Binary>> = {
  '+'(out, a, b) {
    for (let i = 0; i < out.length; i++) out[i] = a[i] + b[i];
  },
  '-'(out, a, b) {
    for (let i = 0; i < out.length; i++) out[i] = a[i] - b[i];
  },
  '*'(out, a, b) {
    for (let i = 0; i < out.length; i++) out[i] = a[i] * b[i];
  },
  '/'(out, a, b) {
    for (let i = 0; i < out.length; i++) out[i] = b[i] === 0 ? NaN : a[i] / b[i];
  },
  DIV(out, a, b) {
    for (let i = 0; i < out.length; i++) out[i] = (a[i] - (a[i] % b[i])) / b[i];
  },
  '='(out, a, b) {
    for (let i = 0; i < out.length; i++) out[i] = a[i] === a[i] && b[i] === b[i] ? +(a[i] === b[i]) : NaN;
  },
  '<'(out, a, b) {
    for (let i = 0; i < out.length; i++) out[i] = a[i] === a[i] && b[i] === b[i] ? +(a[i] < b[i]) : NaN;
  },
  AND(out, a, b) {
    for (let i = 0; i < out.length; i++) out[i] = a[i] === 0 || b[i] === 0 ? 0 : a[i] * b[i];
  },
  OR(out, a, b) {
    for (let i = 0; i < out.length; i++) out[i] = a[i] === 1 || b[i] === 1 ? 1 : a[i] + b[i];
  },
  COALESCE(out, a, b) {
    for (let i = 0; i < out.length; i++) out[i] = a[i] === a[i] ? a[i] : b[i];
  },
};

export function operate(name: Operator, args: readonly Numbers[]): Numbers {
  const [a, b, c] = args;
  const not = (condition: Numbers): Numbers => operate('NOT', [condition]);
  const equalToFirst = (other: Numbers): Numbers => operate('=', [a, other]);
  switch (name) {
    case 'NOT':
      return a.map((value) => 1 - value);
    case 'IS NULL':
      return a.map((value) => +(value !== value));
    case '<>':
      return not(operate('=', args));
    case '>':
      return operate('<', [b, a]);
    case '<=':
      return not(operate('<', [b, a]));
    case '>=':
      return not(operate('<', args));
    case 'BETWEEN':
      return operate('AND', [operate('>=', [a, b]), operate('<=', [a, c])]);
    case 'IN':
      return args.slice(2).reduce((found, other) => operate('OR', [found, equalToFirst(other)]), equalToFirst(b));
    case 'CASE':
      return chosen(args);
    case 'CASE OF':
      return chosen(args.slice(1).map((arg, k) => (k % 2 === 0 && k < args.length - 2 ? equalToFirst(arg) : arg)));
    default:
      return args.reduce((left, right) => {
        const out = new Float64Array(a.length);
        BINARY[name]!(out, left, right);
        return out;
      });
  }
}

/** For pairs of a condition and a result, and then the result of ELSE. */
function chosen(args: readonly Numbers[]): Numbers {
  const out = args[args.length - 1].slice();
  for (let k = args.length - 3; k >= 0; k -= 2) {
    const condition = args[k];
    const result = args[k + 1];
    for (let i = 0; i < out.length; i++) if (condition[i] === 1) out[i] = result[i];
  }
  return out;
}
