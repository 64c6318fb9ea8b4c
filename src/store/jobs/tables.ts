// Times are milliseconds since 1970.
import type { TableDefinition } from '../dialect.js';

const ID = { kind: 'text', maxBytes: 32 } as const;
const WORD = { kind: 'text', maxBytes: 32 } as const;

/** As it is created. `upgradeJobs` then adds to it. */
export const JOBS: TableDefinition = {
  name: 'skygraph_jobs',
  columns: [
    { name: 'id', type: ID },
    { name: 'kind', type: WORD },
    { name: 'state', type: WORD },
    { name: 'anonymous', type: { kind: 'byte' } },
    { name: 'revision', type: { kind: 'int' } },
    { name: 'run_seconds', type: { kind: 'double' } },
    { name: 'max_bytes', type: { kind: 'long' } },
    { name: 'created', type: { kind: 'long' } },
    { name: 'expires', type: { kind: 'long' } },
    { name: 'started', type: { kind: 'long' }, nullable: true },
    { name: 'ended', type: { kind: 'long' }, nullable: true },
    { name: 'part_count', type: { kind: 'int' }, nullable: true },
    { name: 'versions', type: { kind: 'text' }, nullable: true },
    { name: 'failure', type: { kind: 'text' }, nullable: true },
  ],
  primaryKey: ['id'],
};

const PARTS: TableDefinition = {
  name: 'skygraph_job_parts',
  columns: [
    { name: 'job', type: ID },
    { name: 'part', type: { kind: 'int' } },
    { name: 'spec', type: { kind: 'text' } },
    { name: 'attempt', type: { kind: 'int' } },
    { name: 'due', type: { kind: 'long' } },
    { name: 'bytes', type: { kind: 'long' } },
    { name: 'row_total', type: { kind: 'long' }, nullable: true },
    { name: 'chunk_total', type: { kind: 'int' }, nullable: true },
    { name: 'notes', type: { kind: 'text' }, nullable: true },
  ],
  primaryKey: ['job', 'part'],
};

const CHUNKS: TableDefinition = {
  name: 'skygraph_job_chunks',
  columns: [
    { name: 'job', type: ID },
    { name: 'part', type: { kind: 'int' } },
    { name: 'attempt', type: { kind: 'int' } },
    { name: 'chunk', type: { kind: 'int' } },
    { name: 'ends_value', type: { kind: 'byte' } },
    { name: 'content', type: { kind: 'blob' } },
  ],
  primaryKey: ['job', 'part', 'attempt', 'chunk'],
};

export const JOB_TABLES = [JOBS, PARTS, CHUNKS];
