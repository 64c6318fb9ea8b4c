import { rmSync } from 'node:fs';
import { openTable } from '../../src/formats/open-table.js';
import { doublesOf } from '../../src/table/convert-vector.js';
import { idHashes, idsOf } from '../../src/table/ids.js';
import type { ColumnVector, NumberVector } from '../../src/table/vector.js';
import type { Timed } from './measure.js';

/** 32 bits for each row. Numbers are taken as floats, since each tool reads the digits of one at a width of its own. */
function hashesOf(vector: ColumnVector): Int32Array | Uint32Array {
  if (vector.kind === 'text') return idHashes(idsOf(vector));
  const floats = new Float32Array(vector.kind === 'float32' ? vector.values : doublesOf(vector as NumberVector));
  return new Int32Array(floats.map((value) => (value === value ? value : -1)).buffer);
}

/**
 * The number of pairs in a file, and for each of these columns of either member a sum that ties its values to the pair's
 * ids, and does not depend on the order of the rows. It removes the file.
 */
export async function pairsIn(path: string, { seconds }: Timed, names: readonly string[] = ['id']): Promise<Timed> {
  const table = await openTable([path], { warn() {} });
  const placeOf = (name: string) => table.columns.findIndex((column) => column.name === name);
  const places = names.flatMap((name) => [placeOf(`${name}_1`), placeOf(`${name}_2`)]);
  const sums = places.map(() => 0);
  let count = 0;
  for await (const { length, vectors } of table.batches) {
    count += length;
    const [first, second] = ['id_1', 'id_2'].map((name) => doublesOf(vectors[placeOf(name)] as NumberVector));
    places.forEach((place, k) => {
      const hashes = hashesOf(vectors[place]);
      for (let row = 0; row < length; row++)
        sums[k] = (sums[k] + Math.imul(hashes[row] + 1, Math.imul(first[row] * 62 + 7, second[row] * 34 + 3))) | 0;
    });
  }
  await table.close();
  rmSync(path);
  return { seconds, answer: [count, ...sums] };
}
