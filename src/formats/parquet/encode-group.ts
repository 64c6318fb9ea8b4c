// One row group of a Parquet file. Hyparquet's own writer takes a JavaScript value for each cell, which is thirty times
// slower, so it writes only the headers here.
import type { ColumnChunk, RowGroup } from 'hyparquet';
import type { SchemaElement } from 'hyparquet-writer';
import { ByteWriter } from 'hyparquet-writer/src/bytewriter.js';
import { writePageHeader } from 'hyparquet-writer/src/datapage.js';
import { snappyCompress } from 'hyparquet-writer/src/snappy.js';
import { concatVectors } from '../../table/concat-vectors.js';
import { convertVector } from '../../table/convert-vector.js';
import { unpackVectors } from '../../table/pack.js';
import type { Column, ScalarType } from '../../table/table.js';
import type { ColumnVector } from '../../table/vector.js';
import { asBytes } from '../../table/halves.js';
import { encodeLevels, varint } from './encode-levels.js';
import { encodeValues } from './encode-values.js';

type PageHeader = Parameters<typeof writePageHeader>[1];

export const ELEMENTS: Record<ScalarType, Pick<SchemaElement, 'type' | 'converted_type'>> = {
  boolean: { type: 'BOOLEAN' },
  long: { type: 'INT64' },
  float: { type: 'FLOAT' },
  double: { type: 'DOUBLE' },
  text: { type: 'BYTE_ARRAY', converted_type: 'UTF8' },
};

/** So many bytes from each end of a page show whether it is worth compressing. */
const SAMPLE_BYTES = 1024;
/** In Snappy, it begins bytes that are given as they are. Their number less one follows, in 32 bits. */
const LONG_LITERAL = 63 << 2;

export interface EncodedGroup {
  readonly bytes: Uint8Array<ArrayBuffer>;
  /** Its places are counted from the first of those bytes. */
  readonly group: RowGroup;
}

/** `bytes` are the group's batches, packed. */
export function encodeGroup({
  columns,
  bytes,
}: {
  columns: readonly Column[];
  bytes: readonly Uint8Array[];
}): EncodedGroup {
  const batches = bytes.map(unpackVectors);
  const out = new ByteWriter(bytes.reduce((sum, { length }) => sum + length, 1024));
  const chunks = columns.map((column, c) =>
    writeChunk(out, column, concatVectors(batches.map((vectors) => convertVector(vectors[c], column.type)))),
  );
  const group = {
    columns: chunks,
    num_rows: BigInt(batches.reduce((sum, [{ length }]) => sum + length, 0)),
    total_byte_size: chunks.reduce((sum, { meta_data }) => sum + meta_data!.total_uncompressed_size, 0n),
    total_compressed_size: BigInt(out.offset),
  };
  return { bytes: out.getBytes() as Uint8Array<ArrayBuffer>, group };
}

/** A chunk has one page of data, after its dictionary if it has one. */
function writeChunk(out: ByteWriter, { name, type }: Column, vector: ColumnVector): ColumnChunk {
  const { entries, repetitions, definitions } = encodeLevels(vector);
  const { count, data, dictionary, bounds } = encodeValues(vector.kind === 'list' ? vector.items : vector, type);
  const start = BigInt(out.offset);
  let saved = 0;
  const writePage = (
    header: Pick<PageHeader, 'type'> & Partial<PageHeader>,
    levels: Uint8Array[],
    content: Uint8Array,
  ): void => {
    const packed = snappyPieces(content);
    const [before, packedBytes] = [levels, packed].map((parts) => parts.reduce((sum, { length }) => sum + length, 0));
    writePageHeader(out, {
      ...header,
      uncompressed_page_size: before + content.length,
      compressed_page_size: before + packedBytes,
    });
    for (const part of [...levels, ...packed]) out.appendBytes(part);
    saved += content.length - packedBytes;
  };
  if (dictionary) {
    const dictionary_page_header = { num_values: dictionary.count, encoding: 'PLAIN' } as const;
    writePage({ type: 'DICTIONARY_PAGE', dictionary_page_header }, [], dictionary.data);
  }
  const dataStart = BigInt(out.offset);
  const encoding = dictionary ? 'RLE_DICTIONARY' : 'PLAIN';
  const data_page_header_v2 = {
    num_values: entries,
    num_nulls: entries - count,
    num_rows: vector.length,
    encoding,
    definition_levels_byte_length: definitions.length,
    repetition_levels_byte_length: repetitions.length,
    is_compressed: true,
  } as const;
  writePage({ type: 'DATA_PAGE_V2', data_page_header_v2 }, [repetitions, definitions], data);
  const size = BigInt(out.offset) - start;
  return {
    file_offset: start,
    meta_data: {
      type: ELEMENTS[type].type!,
      encodings: dictionary ? ['PLAIN', 'RLE', encoding] : ['RLE', encoding],
      path_in_schema: vector.kind === 'list' ? [name, 'list', 'element'] : [name],
      codec: 'SNAPPY',
      num_values: BigInt(entries),
      total_compressed_size: size,
      total_uncompressed_size: size + BigInt(saved),
      data_page_offset: dataStart,
      dictionary_page_offset: dictionary && start,
      statistics: { ...bounds, null_count: BigInt(entries - count) },
    },
  };
}

/** Measured reals do not shrink, and most pages hold those. Such a page is spared the attempt and its copies. */
function snappyPieces(content: Uint8Array): Uint8Array[] {
  const shrinks = (sample: Uint8Array): boolean => snappyCompress(sample).length < sample.length;
  if (
    content.length < 4 * SAMPLE_BYTES ||
    shrinks(content.subarray(0, SAMPLE_BYTES)) ||
    shrinks(content.subarray(-SAMPLE_BYTES))
  )
    return [snappyCompress(content)];
  return [varint(content.length), Uint8Array.of(LONG_LITERAL), asBytes(Uint32Array.of(content.length - 1)), content];
}
