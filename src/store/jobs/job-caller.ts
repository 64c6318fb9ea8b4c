import { createHash } from 'node:crypto';
import { OPERATOR, type Caller } from '../../caller.js';
import type { Row } from '../database.js';
import { raw, sql, type Sql } from '../sql.js';

/** Two callers in a million are taken for one. Each number fits 4,096 IPv4 addresses, so none can be worked back. */
const NUMBER_BITS = 20;

export const CALLER_COLUMNS = raw('anonymous, caller, caller_limited');

/** It is the same in every replica, with no secret to share. */
function numberOf({ name }: Caller): number | null {
  return name === undefined ? null : createHash('sha256').update(name).digest().readUInt32BE() >>> (32 - NUMBER_BITS);
}

function cellsOf(caller: Caller): Row {
  return [Number(caller.anonymous), numberOf(caller), Number(caller.limited ?? false)];
}

/** For `CALLER_COLUMNS`. */
export function callerValues(caller: Caller): Sql {
  const [anonymous, number, limited] = cellsOf(caller);
  return sql`${anonymous}, ${number}, ${limited}`;
}

export function callerOfRow([anonymous, number, limited]: Row): Caller {
  if (Number(anonymous) === 0) return OPERATOR;
  return { anonymous: true, name: number === null ? undefined : String(number), limited: Number(limited) === 1 };
}

/** The caller as a job of theirs gives it back. */
export function asStored(caller: Caller): Caller {
  return callerOfRow(cellsOf(caller));
}
