import { limitExceeded, SkygraphError } from '../../errors.js';
import { arithmetic, call, compare, isSurely, like, literal, operator, quotient } from './build.js';
import { checkCall, checkCast } from './check-call.js';
import { type CheckContext, checkSubquery, use } from './check-query.js';
import { type Expr, typeOfColumn } from './checked.js';
import { chosenFrom } from './ids.js';
import { describePlace, errorAt, type Place, unsupported } from './place.js';
import { resolveColumn, type Scope } from './scope.js';
import type { Case, Expression, SyntaxOperator } from './syntax.js';
import { alternatives, comparable, type Kind, need, type Operand } from './types.js';
import { partsOf, writtenSize } from './walk.js';

/** Well above the terms and constants that a query may have, so that only repeated copying reaches it. */
const MAX_WRITTEN_SIZE = 1_000_000;

export function checkExpression(expression: Expression, scope: Scope, context: CheckContext): Expr {
  const expr = checkNode(expression, scope, context);
  if (writtenSize(expr) <= MAX_WRITTEN_SIZE) return expr;
  throw limitExceeded(`${describePlace(expression.at)}: computed points are nested too deeply here.`);
}

function checkNode(expression: Expression, scope: Scope, context: CheckContext): Expr {
  const { at } = expression;
  use(expression.kind === 'literal' ? 'constants' : 'terms', context);
  const operand = (arg: Expression): Operand => ({ expr: checkExpression(arg, scope, context), at: arg.at });
  switch (expression.kind) {
    case 'literal':
      return literal(expression.value);
    case 'column':
      return resolveColumn(scope, expression.path).read(at);
    case 'operator':
      return placingErrors(at, expression.args.map(operand), (args) => checkOperator(expression.operator, args));
    case 'call':
      return placingErrors(at, expression.args.map(operand), (args) => checkCall(expression, args));
    case 'case':
      return checkCase(expression, operand);
    case 'cast':
      return placingErrors(at, operand(expression.value), (value) => checkCast(expression, value));
    case 'subquery': {
      const { form } = expression;
      const args = expression.args.map(operand);
      const select = checkSubquery(expression.query, scope, context);
      if (form === 'exists') return { kind: 'subquery', form, type: 'boolean', select, args: [] };
      if (select.values.length > 1) throw errorAt(expression.query.at, 'this subquery must select one column.');
      const compared = comparable([...args, { expr: select.values[0], at: expression.query.at }], 'a subquery');
      const type = form === 'in' ? 'boolean' : typeOfColumn(select.columns[0]);
      // What it selects may be a quoted constant, which has now been read as a number or a boolean.
      const values = compared.splice(-1);
      return chosenFrom(values, { kind: 'subquery', form, type, select: { ...select, values }, args: compared });
    }
  }
}

/** An expression of a clause that sees one row at a time. */
export function checkRowwise(
  expression: Expression,
  kind: Kind,
  clause: string,
  scope: Scope,
  context: CheckContext,
): Expr {
  const expr = checkExpression(expression, scope, context);
  refuseAggregates({ expr, at: expression.at }, clause);
  return need(kind, { expr, at: expression.at }, clause);
}

export function refuseAggregates({ expr, at }: Operand, clause: string): void {
  const aggregate = partsOf([expr]).find((part) => part.kind === 'aggregate');
  if (aggregate) throw errorAt(at, `${aggregate.name} cannot be used in ${clause}.`);
}

/** Folding a constant can fail, as for a point beyond the pole, in code that knows nothing of the query's text. */
function placingErrors<T>(at: Place, args: T, check: (args: T) => Expr): Expr {
  try {
    return check(args);
  } catch (error) {
    if (!(error instanceof SkygraphError) || /^Line \d/.test(error.message)) throw error;
    throw new SkygraphError(error.code, `${describePlace(at)}: ${error.message}`);
  }
}

function checkOperator(name: SyntaxOperator, operands: readonly Operand[]): Expr {
  const all = (kind: Kind, user: string = name): Expr[] => operands.map((operand) => need(kind, operand, user));
  switch (name) {
    case 'AND':
    case 'OR':
    case 'NOT':
      return operator(name, all('a condition'));
    case 'IS NULL':
      return operator(name, [operands[0].expr]);
    case 'IS TRUE':
    case 'IS FALSE':
      return isSurely(name === 'IS TRUE', all('a condition')[0]);
    case 'NEGATE':
      return arithmetic('*', literal(-1n), all('a number', '-')[0]);
    case '+':
    case '-':
    case '*':
    case '/': {
      const [a, b] = all('a number');
      return name === '/' ? quotient(a, b) : arithmetic(name, a, b);
    }
    case '||': {
      // As in PostgreSQL, one side must be text.
      const hasText = operands.some(({ expr }) => expr.type === 'text');
      const textOf = (operand: Operand): Expr =>
        hasText && operand.expr.type === 'long' ? call('toText', 'text', [operand.expr]) : need('text', operand, name);
      return call('concat', 'text', operands.map(textOf));
    }
    case 'LIKE':
    case 'ILIKE': {
      const [text, pattern] = all('text');
      return like(text, pattern, name === 'ILIKE');
    }
    case 'IN':
    case 'BETWEEN':
      return operator(name, comparable(operands, name));
    default: {
      const [a, b] = comparable(operands, name);
      return compare(name, a, b);
    }
  }
}

function checkCase({ subject, branches, otherwise }: Case, operand: (arg: Expression) => Operand): Expr {
  const tests = [...(subject ? [subject] : []), ...branches.map(({ when }) => when)].map(operand);
  const whens = subject ? comparable(tests, 'CASE') : tests.map((test) => need('a condition', test, 'WHEN'));
  const head = subject ? whens.splice(0, 1) : [];
  const results = [...branches.map(({ then }) => then), otherwise].map(operand);
  const { type, values } = alternatives(results, 'CASE');
  if (type === 'list') throw unsupported(results[0].at, 'an array as the result of CASE');
  const args = [...head, ...whens.flatMap((when, k) => [when, values[k]]), values[whens.length]];
  return chosenFrom(values, operator(subject ? 'CASE OF' : 'CASE', args, type));
}
