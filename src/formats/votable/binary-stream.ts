import { quoted } from '../../errors.js';
import { bitAt, ITEM_BYTES, itemReader, readBits, readItems } from '../binary/big-endian.js';
import { viewOf } from '../binary/byte-file.js';
import { MAX_ROW_BYTES, paddedText } from '../binary/values.js';
import type { Value } from '../../table/table.js';
import { decodeText } from '../text/decode.js';
import { missingValue, textCell, unpadded } from './cell-text.js';
import type { VotableField } from './field.js';
import type { Rows } from './rows.js';

interface CellReader {
  readonly itemBytes: number;
  readonly read: (bytes: Buffer, view: DataView, at: number, items: number) => Value | undefined;
}

interface Dialect {
  /** BINARY2: each row starts with a bit for each column that is missing. */
  readonly hasFlags: boolean;
  /** Before three pairs in a list of `2x*`, astropy writes the length 3 where STIL writes 6. */
  readonly countsSteps: boolean;
}

/** Turns the base64 of a BINARY or BINARY2 stream into rows, a piece at a time. */
export class BinaryStream {
  private base64 = '';
  private pieces: Buffer[] = [];
  private held = 0;
  /** The next row is known to take at least this many bytes. */
  private needed = 1;
  private readonly readers: CellReader[];
  private readonly flagBytes: number;

  constructor(
    private readonly rows: Rows,
    private readonly dialect: Dialect,
    private readonly fail: (reason: string) => never,
  ) {
    this.readers = rows.fields.map(cellReader);
    this.flagBytes = dialect.hasFlags ? Math.ceil(rows.fields.length / 8) : 0;
  }

  write(text: string): void {
    if (/[^A-Za-z0-9+/=\s]/.test(text)) this.fail(`the data after row ${this.rows.count} are not base64`);
    const base64 = this.base64 + text.replace(/\s+/g, '');
    const whole = base64.length - (base64.length % 4);
    this.base64 = base64.slice(whole);
    this.decode(base64.slice(0, whole));
  }

  end(): void {
    this.decode(this.base64);
    if (this.held > 0) this.fail(`its binary data end within row ${this.rows.count + 1}`);
  }

  private decode(base64: string): void {
    // Some services pad each block that they send, and Node stops at the first padding.
    for (const block of base64.split(/=+/)) {
      const piece = Buffer.from(block, 'base64');
      this.pieces.push(piece);
      this.held += piece.length;
    }
    if (this.held < this.needed) return;
    const bytes = Buffer.concat(this.pieces);
    const view = viewOf(bytes);
    let at = 0;
    for (let end; (end = this.readRow(bytes, view, at)) <= bytes.length; at = end) {
      if (end === at) this.fail('its rows have no width');
    }
    this.pieces = [bytes.subarray(at)];
    this.held = bytes.length - at;
  }

  /** Returns where the row ends. If that is past the bytes that have come, it has not been added. */
  private readRow(bytes: Buffer, view: DataView, start: number): number {
    const { fields } = this.rows;
    const values: (Value | undefined)[] = [];
    let at = start + this.flagBytes;
    for (let c = 0; c < fields.length && at <= bytes.length; c++) {
      let { items } = fields[c];
      if (fields[c].varies) {
        if ((at += 4) > bytes.length) break;
        items = view.getUint32(at - 4) * (this.dialect.countsSteps ? items : 1);
      }
      const end = at + Math.ceil(items * this.readers[c].itemBytes);
      if (end - start > MAX_ROW_BYTES) {
        this.fail(`row ${this.rows.count + 1}, column ${quoted(fields[c].column.name)}, claims ${end - at} bytes`);
      }
      if (end <= bytes.length) {
        const isMissing = items === 0 || (this.flagBytes > 0 && bitAt(view, start, c));
        values.push(isMissing ? null : this.readers[c].read(bytes, view, at, items));
      }
      at = end;
    }
    if (at <= bytes.length) this.rows.add(values);
    else this.needed = at - start;
    return at;
  }
}

function cellReader(field: VotableField): CellReader {
  const { datatype, column, textWidth } = field;
  const text = (characters: string): Value | undefined =>
    textCell(field, textWidth ? characters : unpadded(characters));
  switch (datatype) {
    case 'bit':
      return {
        itemBytes: 1 / 8,
        read: (_, view, at, n) => (column.array ? readBits(view, at, n) : view.getUint8(at) > 0),
      };
    case 'char':
      return {
        itemBytes: 1,
        read: (bytes, _, at, n) =>
          textCell(field, textWidth ? decodeText(bytes, at, at + n) : (paddedText(bytes, at, n) ?? '')),
      };
    case 'unicodeChar':
      return {
        itemBytes: 2,
        read: (bytes, _, at, n) =>
          text(
            Buffer.from(bytes.subarray(at, at + 2 * n))
              .swap16()
              .toString('utf16le'),
          ),
      };
    default: {
      const read = itemReader(datatype, missingValue(field));
      const itemBytes = ITEM_BYTES[datatype];
      return {
        itemBytes,
        read: (_, view, at, n) => (column.array ? readItems(read, view, at, n, itemBytes) : read(view, at)),
      };
    }
  }
}
