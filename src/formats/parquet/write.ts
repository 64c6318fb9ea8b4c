import { ByteWriter, ParquetWriter, type SchemaElement } from 'hyparquet-writer';
import { noticeKey } from '../../table/notice.js';
import { cellAt, type Column, type ScalarType, type Table, type Value } from '../../table/table.js';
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
  let group: Value[][] = columns.map(() => []);
  let rows = 0;
  let values = 0;
  const writeGroup = async (): Promise<void> => {
    await writer.write({ columnData: columns.map(({ name }, c) => ({ name, data: group[c] })), rowGroupSize: rows });
    group = columns.map(() => []);
    rows = values = 0;
  };

  for await (const batch of batches) {
    for (let row = 0; row < batch.length; row++) {
      for (let c = 0; c < columns.length; c++) {
        const value = cellAt(batch.cells[c], row);
        group[c].push(value);
        values += Array.isArray(value) ? value.length : 1;
      }
      if (values < (++rows < LEAST_GROUP_ROWS ? MOST_GROUP_VALUES : GROUP_VALUES)) continue;
      await writeGroup();
      yield drain(output);
    }
  }
  if (rows > 0) await writeGroup();
  for (const notice of notices?.() ?? [])
    kvMetadata.push({ key: noticeKey(notice), value: String(notice.count ?? notice.message) });
  await writer.finish();
  yield drain(output);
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
