import type { FileMetaData, RowGroup } from 'hyparquet';
import { ByteWriter, type SchemaElement } from 'hyparquet-writer';
import { writeMetadata } from 'hyparquet-writer/src/metadata.js';
import { noticeKey } from '../../table/notice.js';
import { packVectors } from '../../table/pack.js';
import type { Batch, Column, Table } from '../../table/table.js';
import { byteLengthOf } from '../../table/vector.js';
import { inOrder } from '../threads/in-order.js';
import { runInThread } from '../threads/pool.js';
import { runHere } from '../threads/tasks.js';
import { ELEMENTS, type EncodedGroup } from './encode-group.js';
import { voparquetMetadata } from './voparquet.js';

const MAGIC = Buffer.from('PAR1');
/** A row group ends once its vectors have this many bytes. */
const GROUP_BYTES = 2 ** 22;
/** The footer describes each column of each group and is held in memory, so a wide table's groups cannot be tiny. */
const LEAST_GROUP_ROWS = 2048;
const MOST_GROUP_BYTES = 2 ** 24;

/** Parquet with Snappy, a row group at a time. */
export async function* writeParquet({ columns, batches, notices }: Table): AsyncGenerator<Uint8Array> {
  const encode = ({ group, isOnly }: Group): Promise<EncodedGroup> =>
    (isOnly ? runHere : runInThread)('writeParquet', {
      columns,
      bytes: group.map(({ vectors }) => packVectors(vectors)),
    });
  const groups: RowGroup[] = [];
  let offset = BigInt(MAGIC.length);
  for await (const { bytes, group } of inOrder(groupsOf(batches), encode)) {
    if (groups.length === 0) yield MAGIC;
    yield bytes;
    groups.push(movedBy(offset, group));
    offset += BigInt(bytes.length);
  }
  if (groups.length === 0) yield MAGIC;
  const said = (notices?.() ?? []).map((notice) => ({
    key: noticeKey(notice),
    value: String(notice.count ?? notice.message),
  }));
  const metadata: Omit<FileMetaData, 'metadata_length'> = {
    version: 2,
    created_by: 'Skygraph',
    schema: [{ name: 'schema', num_children: columns.length }, ...columns.flatMap(schemaOf)],
    num_rows: groups.reduce((sum, group) => sum + group.num_rows, 0n),
    row_groups: groups,
    key_value_metadata: [...voparquetMetadata(columns), ...said],
  };
  const footer = new ByteWriter();
  writeMetadata(footer, metadata as Parameters<typeof writeMetadata>[1]);
  yield Buffer.concat([footer.getBytes(), MAGIC]);
}

interface Group {
  readonly group: readonly Batch[];
  /** It is all of a small table. */
  readonly isOnly: boolean;
}

async function* groupsOf(batches: Table['batches']): AsyncGenerator<Group> {
  let group: Batch[] = [];
  let rows = 0;
  let bytes = 0;
  let isOnly = true;
  for await (const batch of batches) {
    if (batch.length === 0) continue;
    group.push(batch);
    rows += batch.length;
    bytes += batch.vectors.reduce((sum, vector) => sum + byteLengthOf(vector), 0);
    if (bytes < (rows < LEAST_GROUP_ROWS ? MOST_GROUP_BYTES : GROUP_BYTES)) continue;
    isOnly = false;
    yield { group, isOnly };
    group = [];
    rows = bytes = 0;
  }
  if (rows > 0) yield { group, isOnly };
}

/** A group's places are counted from its own start until it is known where that is. */
function movedBy(offset: bigint, group: RowGroup): RowGroup {
  for (const chunk of group.columns) {
    const data = chunk.meta_data!;
    chunk.file_offset += offset;
    data.data_page_offset += offset;
    if (data.dictionary_page_offset !== undefined) data.dictionary_page_offset += offset;
  }
  return group;
}

function schemaOf({ name, type, array }: Column): SchemaElement[] {
  if (!array) return [{ name, repetition_type: 'OPTIONAL', ...ELEMENTS[type] }];
  return [
    { name, repetition_type: 'OPTIONAL', converted_type: 'LIST', num_children: 1 },
    { name: 'list', repetition_type: 'REPEATED', num_children: 1 },
    { name: 'element', repetition_type: 'OPTIONAL', ...ELEMENTS[type] },
  ];
}
