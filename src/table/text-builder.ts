import { GrowingBitmap, trimmed, withRoom } from './growing.js';
import { checkOffset } from './offsets.js';
import type { Value } from './table.js';
import type { TextVector } from './vector.js';

const UTF8 = new TextEncoder();
/** Up to this length, a loop copies ASCII faster than a call into the engine's encoder. */
const SHORT_TEXT = 40;
const LIKELY_BYTES_A_ROW = 16;

/** Makes a text vector a row at a time. */
export class TextBuilder {
  private readonly present: GrowingBitmap;
  private offsets: Int32Array;
  private bytes: Uint8Array;
  private used = 0;

  /** `capacity` is the likely number of rows. */
  constructor(capacity: number) {
    this.present = new GrowingBitmap(capacity);
    this.offsets = new Int32Array(capacity + 1);
    this.bytes = new Uint8Array(capacity * LIKELY_BYTES_A_ROW);
  }

  /** Half of a surrogate pair, which UTF-8 cannot hold, becomes U+FFFD. */
  add(value: Value): void {
    if (value !== null) this.encode(String(value));
    this.endRow(value !== null);
  }

  /** Adds these bytes as a row with no string made of them, if they are ASCII. Otherwise it adds nothing. */
  addIfAscii(from: Uint8Array, start: number, end: number): boolean {
    const bytes = this.reserve(end - start);
    let used = this.used;
    for (let at = start; at < end; at++) {
      if (from[at] >= 0x80) return false;
      bytes[used++] = from[at];
    }
    this.used = used;
    this.endRow(true);
    return true;
  }

  finish(): TextVector {
    const { length } = this.present;
    const offsets = trimmed(this.offsets, length + 1);
    return { kind: 'text', length, validity: this.present.validity(), offsets, bytes: trimmed(this.bytes, this.used) };
  }

  private encode(text: string): void {
    if (text.length <= SHORT_TEXT) {
      const bytes = this.reserve(text.length);
      let i = 0;
      for (; i < text.length && text.charCodeAt(i) < 0x80; i++) bytes[this.used + i] = text.charCodeAt(i);
      if (i === text.length) return void (this.used += i);
    }
    // A UTF-16 code unit takes at most three bytes.
    this.used += UTF8.encodeInto(text, this.reserve(3 * text.length).subarray(this.used)).written;
  }

  private reserve(count: number): Uint8Array {
    if (this.used + count > this.bytes.length) this.bytes = withRoom(this.bytes, checkOffset(this.used + count));
    return this.bytes;
  }

  private endRow(isPresent: boolean): void {
    this.present.add(isPresent);
    const { length } = this.present;
    if (length === this.offsets.length) this.offsets = withRoom(this.offsets, length + 1);
    this.offsets[length] = this.used;
  }
}
