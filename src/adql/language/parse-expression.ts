import { quoted } from '../../errors.js';
import { longOfText } from './functions.js';
import { parseQuery } from './parse-query.js';
import { errorAt, type Place, unsupported } from './place.js';
import type { Call, Expression, SubqueryForm, SyntaxOperator } from './syntax.js';
import type { Tokens } from './tokens.js';

type Rule = (tokens: Tokens) => Expression;

// Conditions and values share one grammar, so that a parenthesis needs no guess. The checker tells them apart.

/** expression = conjunction { OR conjunction } */
export function parseExpression(tokens: Tokens): Expression {
  return seesLoneNumber(tokens) ? parseFactor(tokens) : parseConnective(tokens, 'OR', parseConjunction);
}

/** A polygon may have 200,000 of them, and the way down through every rule would take most of the parser's time. */
function seesLoneNumber(tokens: Tokens): boolean {
  const distance = tokens.peek().key === '-' ? 1 : 0;
  return tokens.peek(distance).kind === 'number' && tokens.peek(distance + 1).key === ',';
}

/** conjunction = negation { AND negation } */
function parseConjunction(tokens: Tokens): Expression {
  return parseConnective(tokens, 'AND', parseNegation);
}

function parseConnective(tokens: Tokens, operator: 'AND' | 'OR', operand: Rule): Expression {
  const args = tokens.list(() => operand(tokens), operator);
  return args.length === 1 ? args[0] : operation(operator, args, args[0].at);
}

/** negation = NOT negation | predicate */
function parseNegation(tokens: Tokens): Expression {
  const { at } = tokens;
  if (!tokens.accept('NOT')) return parsePredicate(tokens);
  return operation('NOT', [tokens.nested(() => parseNegation(tokens))], at);
}

/** predicate = value [ comparison value | IS [ NOT ] ( NULL | TRUE | FALSE ) | [ NOT ] test ] */
function parsePredicate(tokens: Tokens): Expression {
  const value = parseValue(tokens);
  const { at } = tokens;
  const comparison = tokens.accept('=', '<>', '!=', '<', '<=', '>', '>=');
  if (comparison) return operation(comparison === '!=' ? '<>' : comparison, [value, parseValue(tokens)], at);
  if (!tokens.sees('IS', 'NOT', 'BETWEEN', 'LIKE', 'ILIKE', 'IN')) return value;
  const is = tokens.accept('IS');
  const negated = tokens.accept('NOT');
  const state = is && tokens.accept('NULL', 'TRUE', 'FALSE');
  if (is && !state) throw tokens.unexpected('NULL, TRUE or FALSE');
  const test = state ? operation(`IS ${state}`, [value], at) : parseTest(tokens, value);
  return negated ? operation('NOT', [test], at) : test;
}

/** test = BETWEEN value AND value | ( LIKE | ILIKE ) value | IN "(" ( query | value { "," value } ) ")" */
function parseTest(tokens: Tokens, value: Expression): Expression {
  const { at } = tokens;
  const key = tokens.accept('BETWEEN', 'LIKE', 'ILIKE', 'IN');
  if (!key) throw tokens.unexpected('BETWEEN, LIKE, ILIKE or IN');
  if (key === 'IN') {
    if (tokens.seesParenthesizedQuery()) return parseSubquery(tokens, 'in', [value], at);
    return operation(key, [value, ...tokens.parenthesized(() => tokens.list(() => parseValue(tokens)))], at);
  }
  const second = parseValue(tokens);
  if (key !== 'BETWEEN') return operation(key, [value, second], at);
  tokens.expect('AND');
  return operation(key, [value, second, parseValue(tokens)], at);
}

/** value = sum { "||" sum } */
function parseValue(tokens: Tokens): Expression {
  return parseChain(tokens, ['||'], parseSum);
}

/** sum = term { ( "+" | "-" ) term } */
function parseSum(tokens: Tokens): Expression {
  return parseChain(tokens, ['+', '-'], parseTerm);
}

/** term = factor { ( "*" | "/" ) factor } */
function parseTerm(tokens: Tokens): Expression {
  return parseChain(tokens, ['*', '/'], parseFactor);
}

function parseChain(tokens: Tokens, operators: readonly SyntaxOperator[], operand: Rule): Expression {
  return tokens.chain(operand(tokens), (left) => {
    const { at } = tokens;
    const operator = tokens.accept(...operators);
    return operator && operation(operator, [left, operand(tokens)], at);
  });
}

/** factor = [ "+" | "-" ] number | ( "+" | "-" ) factor | primary */
function parseFactor(tokens: Tokens): Expression {
  const { at } = tokens;
  const sign = tokens.accept('+', '-');
  if (tokens.peek().kind === 'number') return numberLiteral((sign ?? '') + tokens.take().text, at);
  if (!sign) return parsePrimary(tokens);
  const operand = tokens.nested(() => parseFactor(tokens));
  return sign === '-' ? operation('NEGATE', [operand], at) : operand;
}

function numberLiteral(text: string, at: Place): Expression {
  const value = Number(text);
  if (!Number.isFinite(value)) throw errorAt(at, `the number ${quoted(text)} is too large.`);
  const whole = longOfText(text);
  // A point makes a number real, unless it is an id whose last digits a double would lose.
  const isWhole = whole !== undefined && (!text.includes('.') || BigInt(value) !== whole);
  return { kind: 'literal', value: isWhole ? whole : value, at };
}

/**
 * primary = string { string } | NULL | TRUE | FALSE | [ EXISTS ] "(" query ")" | "(" expression ")"
 *         | case | cast | call | name { "." name }
 */
function parsePrimary(tokens: Tokens): Expression {
  const { kind, key, at } = tokens.peek();
  if (kind === 'string') {
    let value = '';
    while (tokens.peek().kind === 'string') value += tokens.take().text;
    return { kind: 'literal', value, at };
  }
  if (tokens.accept('NULL')) return { kind: 'literal', value: null, at };
  if (tokens.accept('TRUE', 'FALSE')) return { kind: 'literal', value: key === 'TRUE', at };
  if (key === 'CASE') return tokens.nested(() => parseCase(tokens));
  if (tokens.accept('EXISTS')) return parseSubquery(tokens, 'exists', [], at);
  if (tokens.seesParenthesizedQuery()) return parseSubquery(tokens, 'value', [], at);
  if (key === '(') return tokens.parenthesized(() => parseExpression(tokens));
  if (kind === 'word' && tokens.peek(1).key === '(') {
    if (tokens.sees('ALL', 'ANY', 'SOME')) throw unsupported(at, `a comparison with ${key}`, 'Use IN or EXISTS.');
    if (tokens.seesName()) return key === 'CAST' ? parseCast(tokens) : parseCall(tokens);
  }
  return { kind: 'column', path: tokens.list(() => tokens.name('a column or a value'), '.'), at };
}

function parseSubquery(tokens: Tokens, form: SubqueryForm, args: Expression[], at: Place): Expression {
  return { kind: 'subquery', form, args, query: tokens.parenthesized(() => parseQuery(tokens)), at };
}

/** call = COUNT "(" "*" ")" | word "(" [ [ ALL | DISTINCT ] expression { "," expression } ] ")" */
function parseCall(tokens: Tokens): Expression {
  const { key: name, at } = tokens.take();
  const call = tokens.parenthesized((): Call => {
    if (name === 'COUNT' ? tokens.accept('*') : tokens.sees(')')) {
      return { kind: 'call', name, distinct: false, args: [], at };
    }
    const distinct = tokens.accept('ALL', 'DISTINCT') === 'DISTINCT';
    return { kind: 'call', name, distinct, args: tokens.list(() => parseExpression(tokens)), at };
  });
  if (tokens.sees('OVER') && tokens.peek(1).key === '(') throw unsupported(tokens.at, 'a window function (OVER)');
  if (name === 'POLYGON') tokens.polygons.push(call);
  return call;
}

/**
 * case = CASE [ expression ] WHEN branch { WHEN branch } [ ELSE expression ] END
 * branch = expression THEN expression
 */
function parseCase(tokens: Tokens): Expression {
  const { at } = tokens.take();
  const subject = tokens.sees('WHEN') ? undefined : parseExpression(tokens);
  tokens.expect('WHEN');
  const branches = tokens.list(() => {
    const when = parseExpression(tokens);
    tokens.expect('THEN');
    return { when, then: parseExpression(tokens) };
  }, 'WHEN');
  const otherwise: Expression = tokens.accept('ELSE') ? parseExpression(tokens) : { kind: 'literal', value: null, at };
  tokens.expect('END');
  return { kind: 'case', subject, branches, otherwise, at };
}

/** cast = CAST "(" expression AS ( DOUBLE PRECISION | word [ "(" n ")" ] ) ")" */
function parseCast(tokens: Tokens): Expression {
  const { at } = tokens.take();
  return tokens.parenthesized((): Expression => {
    const value = parseExpression(tokens);
    tokens.expect('AS');
    const type = tokens.name('a type').text.toUpperCase();
    if (type === 'DOUBLE') tokens.accept('PRECISION');
    const length = tokens.sees('(') ? tokens.parenthesized(() => tokens.wholeNumber()) : undefined;
    return { kind: 'cast', value, type, length, at };
  });
}

function operation(operator: SyntaxOperator, args: readonly Expression[], at: Place): Expression {
  return { kind: 'operator', operator, args, at };
}
