import { badInput, type SkygraphError } from '../../errors.js';

/** Where something starts in the text of a query. Both count from 1. */
export interface Place {
  readonly line: number;
  readonly column: number;
}

export function describePlace({ line, column }: Place): string {
  return `Line ${line}, column ${column}`;
}

export function errorAt(at: Place, message: string): SkygraphError {
  return badInput(`${describePlace(at)}: ${message}`);
}

export function unsupported(at: Place, what: string, remedy?: string): SkygraphError {
  return errorAt(at, `${what} is not supported.${remedy ? ` ${remedy}` : ''}`);
}
