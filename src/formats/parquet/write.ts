import { ByteWriter, ParquetWriter, type SchemaElement } from 'hyparquet-writer';
import { concatVectors } from '../../table/concat-vectors.js';
import { convertVector } from '../../table/convert-vector.js';
import { noticeKey } from '../../table/notice.js';
import { sliceBatch } from '../../table/slice-vector.js';
import type { Batch, Column, Scalar, ScalarType, Table, Value } from '../../table/table.js';
import { valuesOf } from '../../table/value-at.js';
import { isPresent, type ColumnVector } from '../../table/vector.js';
import { voparquetMetadata } from './voparquet.js';

/** A row group is encoded in one step, which blocks the process: this many values take some tens of milliseconds. */
const GROUP_VALUES = 2 ** 17;
/** The footer describes each column of each group and is held in memory, so a wide table's groups cannot be tiny. */
const LEAST_GROUP_ROWS = 2048;
/** But no group is so large as to hold up other requests for long. */
const MOST_GROUP_VALUES = 2 ** 18;

const ELEMENTS: Record<ScalarType, Partial<SchemaElement>> = {
  boolean: { type: 'BOOLEAN' },
  long: { type: 'INT64' },
  float: { type: 'FLOAT' },
  double: { type: 'DOUBLE' },
  text: { type: 'BYTE_ARRAY', converted_type: 'UTF8' },
};

/** Parquet with Snappy, a row group at a time. */
export async function* writeParquet({ columns, batches, notices }: Table): AsyncGenerator<Uint8Array> {
  const kvMetadata = voparquetMetadata(columns);
  const output = new ByteWriter();
  const writer = new ParquetWriter({
    writer: output,
    schema: [{ name: 'schema', num_children: columns.length }, ...columns.flatMap(schemaOf)],
    kvMetadata,
  });
  let group: Batch[] = [];
  let rows = 0;
  let values = 0;
  const writeGroup = async (): Promise<void> => {
    const columnData = columns.map(({ name, type }, c) => ({
      name,
      data: plainValues(concatVectors(group.map(({ vectors }) => convertVector(vectors[c], type)))),
    }));
    await writer.write({ columnData, rowGroupSize: rows });
    group = [];
    rows = values = 0;
  };

  for await (const batch of batches) {
    const lists = batch.vectors.filter((vector) => vector.kind === 'list');
    let start = 0;
    for (let row = 0; row < batch.length; row++) {
      values += columns.length - lists.length;
      for (const list of lists) values += isPresent(list, row) ? list.offsets[row + 1] - list.offsets[row] : 1;
      if (values < (++rows < LEAST_GROUP_ROWS ? MOST_GROUP_VALUES : GROUP_VALUES)) continue;
      group.push(sliceBatch(batch, start, row + 1));
      start = row + 1;
      await writeGroup();
      yield drain(output);
    }
    if (start < batch.length) group.push(sliceBatch(batch, start, batch.length));
  }
  if (rows > 0) await writeGroup();
  for (const notice of notices?.() ?? [])
    kvMetadata.push({ key: noticeKey(notice), value: String(notice.count ?? notice.message) });
  await writer.finish();
  yield drain(output);
}

/** The library takes plain arrays, with null for a missing value. A `float32` goes as it is, not as its decimal. */
function plainValues(vector: ColumnVector): Value[] {
  if (vector.kind !== 'list' && vector.kind !== 'float32') return valuesOf(vector);
  const plain = new Array<Value>(vector.length).fill(null);
  if (vector.kind === 'float32') {
    for (let row = 0; row < plain.length; row++) if (isPresent(vector, row)) plain[row] = vector.values[row];
    return plain;
  }
  const { offsets } = vector;
  const items = plainValues(vector.items) as Scalar[];
  return plain.map((_, row) => (isPresent(vector, row) ? items.slice(offsets[row], offsets[row + 1]) : null));
}

function schemaOf({ name, type, array }: Column): SchemaElement[] {
  if (!array) return [{ name, repetition_type: 'OPTIONAL', ...ELEMENTS[type] }];
  return [
    { name, repetition_type: 'OPTIONAL', converted_type: 'LIST', num_children: 1 },
    { name: 'list', repetition_type: 'REPEATED', num_children: 1 },
    { name: 'element', repetition_type: 'OPTIONAL', ...ELEMENTS[type] },
  ];
}

/** Empties the buffer. The writer counts its place in the file apart from it. */
function drain(output: ByteWriter): Uint8Array {
  const bytes = output.getBytes().slice();
  output.index = 0;
  return bytes;
}
