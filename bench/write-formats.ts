// CPU time to write a match's worth of rows in each format: npx tsx bench/write-formats.ts [FORMAT...]
import { integerVector, realVector } from '../src/table/number-vector.js';
import type { Batch, Column } from '../src/table/table.js';
import { OUTPUT_FORMAT_NAMES, writeTable } from '../src/formats/write-table.js';
import { seededRandom } from '../test/support/random.js';

const BATCH_ROWS = 4000;
const BATCHES = 350;

const random = seededRandom(1);
const columns: Column[] = [
  ...['id_a', 'id_b'].map((name) => ({ name, type: 'long' as const })),
  ...['ra_a', 'dec_a', 'ra_b', 'dec_b', 'separation'].map((name) => ({ name, type: 'double' as const })),
];
const rows: Batch[] = Array.from({ length: BATCHES }, () => ({
  length: BATCH_ROWS,
  vectors: columns.map(({ type }) =>
    type === 'long'
      ? integerVector(BigInt64Array.from({ length: BATCH_ROWS }, () => BigInt(Math.floor(random() * 2e6))))
      : realVector(Float64Array.from({ length: BATCH_ROWS }, () => random() * 90)),
  ),
}));

async function* batches(): AsyncGenerator<Batch> {
  yield* rows;
}

const chosen = process.argv.slice(2);
for (const format of OUTPUT_FORMAT_NAMES.filter((name) => chosen.length === 0 || chosen.includes(name))) {
  const before = process.cpuUsage();
  let bytes = 0;
  for await (const chunk of writeTable({ columns, batches: batches() }, format)) bytes += chunk.length;
  const { user, system } = process.cpuUsage(before);
  console.log(
    `${format}: ${BATCH_ROWS * BATCHES} rows, ${(bytes / 1e6).toFixed(0)} MB, ${((user + system) / 1e6).toFixed(2)} s`,
  );
}
