import { viewOf } from '../binary/byte-file.js';
import { MAX_NUMBER_BYTES, putDouble, putWhole } from './digits.js';

/** Up to this length, a loop copies ASCII faster than a call into the engine's encoder. */
const SHORT_TEXT = 40;
const ONE = new Float64Array(1);

/** Builds UTF-8 text in a growing buffer, with no string made for a number. */
export class ByteWriter {
  length = 0;
  private bytes: Buffer;
  private view: DataView;

  constructor(capacity: number) {
    this.bytes = Buffer.allocUnsafe(capacity);
    this.view = viewOf(this.bytes);
  }

  /** A finite number, written so that it reads back as a real. */
  double(value: number): void {
    ONE[0] = value;
    this.length = putDouble(this.room(MAX_NUMBER_BYTES), this.length, ONE, 0);
  }

  /** All its bytes, with room for so many more, for a caller who writes those and then sets `length`. */
  room(count: number): DataView {
    this.reserve(count);
    return this.view;
  }

  /** From 0 to 2^53. */
  whole(value: number): void {
    this.reserve(MAX_NUMBER_BYTES);
    this.length = putWhole(this.view, this.length, value);
  }

  byte(code: number): void {
    this.reserve(1);
    this.bytes[this.length++] = code;
  }

  /** For a few bytes. */
  copy(from: Uint8Array, start = 0, end = from.length): void {
    this.reserve(end - start);
    const { bytes, length } = this;
    for (let i = start; i < end; i++) bytes[length + i - start] = from[i];
    this.length += end - start;
  }

  text(text: string): void {
    this.reserve(3 * text.length);
    const { bytes, length } = this;
    let i = 0;
    if (text.length <= SHORT_TEXT) {
      for (; i < text.length && text.charCodeAt(i) < 0x80; i++) bytes[length + i] = text.charCodeAt(i);
    }
    this.length += i === text.length ? i : bytes.write(text, length);
  }

  /** What has been written, until more is. */
  written(): Buffer {
    return this.bytes.subarray(0, this.length);
  }

  private reserve(count: number): void {
    if (this.length + count > this.bytes.length) this.grow(2 * (this.length + count));
  }

  private grow(capacity: number): void {
    const bytes = Buffer.allocUnsafe(capacity);
    bytes.set(this.written());
    this.bytes = bytes;
    this.view = viewOf(bytes);
  }
}
