// The package's entry. Whatever is exported here is kept working in every later release. docs/library.md is its manual.
export { SkygraphError } from '../errors.js';
export { valueAt } from '../table/value-at.js';
export { open } from './open.js';

export type { FilterInput } from '../catalog/check-filter.js';
export type { ErrorCode } from '../errors.js';
export type { RegionInput } from '../gateway/inputs.js';
export type { Notice } from '../table/notice.js';
export type { Batch, Column, Value } from '../table/table.js';
export type { ColumnVector } from '../table/vector.js';
export type {
  GraphqlResult,
  ImportOptions,
  MatchOptions,
  Member,
  OpenOptions,
  Result,
  SearchOptions,
  Skygraph,
  Source,
} from './types.js';
