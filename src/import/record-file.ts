// Records in a temporary file. Its calls block: they are answered from the system's cache sooner than a thread could be
// asked, and the same memory can serve them all.
import { readSync, writeSync } from 'node:fs';
import type { FileHandle } from 'node:fs/promises';
import { noRoomFor, openNamelessFile } from '../formats/nameless-file.js';
import { sortOrder } from '../indexing/sort-keys.js';
import { withRoom } from '../table/growing.js';
import { asBytes } from '../table/halves.js';
import { lengthOf, type Layout, type Records } from '../table/records/layout.js';

/** About the most that one call writes or reads. */
const BUFFER_WORDS = 2 ** 17;
/** Records this close together are read at once, with those between them. */
const NEAR_WORDS = 2 ** 11;
/** Up to this many words, a loop copies faster than a call to `set`. */
const SHORT_WORDS = 32;
/** So much is read for a record's texts and lists before its length is known. */
const USUAL_TAIL_WORDS = 256;
const FETCHED_RECORDS = 64;
const LINE_WORDS = 16;

export class RecordFile {
  /** In words, as every place here is. */
  size = 0;
  /** Kept only so that the engine does not leave `fetchAhead` out. */
  private fetched = 0;
  private buffer: Int32Array = new Int32Array(BUFFER_WORDS);
  private found: Int32Array = new Int32Array();

  private constructor(private readonly file: FileHandle) {}

  static async create(): Promise<RecordFile> {
    return new RecordFile(await openNamelessFile());
  }

  /** Adds records in some order, and gives the place of each. `starts` also has the end of the last. */
  append({ words, starts }: Records, order: Int32Array): Float64Array {
    const places = new Float64Array(order.length);
    let used = 0;
    for (let i = 0; i < order.length; i++) {
      if (i % FETCHED_RECORDS === 0) this.fetched ^= fetchAhead(words, starts, order, i);
      const row = order[i];
      const length = starts[row + 1] - starts[row];
      if (used + length > this.buffer.length) {
        this.write(used);
        used = 0;
        this.buffer = withRoom(this.buffer, length);
      }
      places[row] = this.size + used;
      used = copyWords(words, starts[row], length, this.buffer, used);
    }
    this.write(used);
    return places;
  }

  /** The records at some places, in that order. They last until the next call. */
  read(layout: Layout, places: Float64Array): Records {
    const { length } = places;
    const order = ascendingOrder(places);
    const starts = new Int32Array(length);
    let used = 0;
    for (let i = 0, end; i < length; i = end) {
      const first = places[order[i]];
      const reach = first + BUFFER_WORDS;
      for (end = i + 1; end < length && places[order[end]] <= Math.min(reach, places[order[end - 1]] + NEAR_WORDS);)
        end++;
      const last = places[order[end - 1]] - first;
      const guess = Math.min(this.size - first, last + layout.words + (layout.isFixed ? 0 : USUAL_TAIL_WORDS));
      this.fill(used, first, guess);
      const size = last + lengthOf(layout, this.found, used + last);
      if (size > guess) this.fill(used + guess, first + guess, size - guess);
      const { found } = this;
      const base = used - first;
      // The records between those that are wanted stay too, unless they are most of what was read.
      if (size <= 2 * (end - i) * layout.words) {
        for (let k = i; k < end; k++) starts[order[k]] = base + places[order[k]];
        used += size;
        continue;
      }
      for (let k = i; k < end; k++) {
        const start = base + places[order[k]];
        const isRepeat = k > i && places[order[k]] === places[order[k - 1]];
        starts[order[k]] = isRepeat ? starts[order[k - 1]] : used;
        if (!isRepeat) used = copyWords(found, start, lengthOf(layout, found, start), found, used);
      }
    }
    return { words: this.found, starts };
  }

  close(): Promise<void> {
    return this.file.close();
  }

  /** Reads so many words from a place of the file into `found`. */
  private fill(at: number, place: number, words: number): void {
    this.found = withRoom(this.found, at + words);
    if (readSync(this.file.fd, this.found, 4 * at, 4 * words, 4 * place) < 4 * words)
      throw new Error('A temporary file has been cut short.');
  }

  private write(words: number): void {
    const bytes = asBytes(this.buffer.subarray(0, words));
    try {
      for (let at = 0; at < bytes.length;) at += writeSync(this.file.fd, bytes, at, undefined, 4 * this.size + at);
    } catch (error) {
      throw noRoomFor(error);
    }
    this.size += words;
  }
}

/** Reads a word in each cache line of the next records. The processor then waits for them all at once, not for each in turn. */
function fetchAhead(words: Int32Array, starts: Int32Array, order: Int32Array, from: number): number {
  let mixed = 0;
  for (let i = from, to = Math.min(order.length, from + FETCHED_RECORDS); i < to; i++) {
    const last = starts[order[i] + 1] - 1;
    for (let at = starts[order[i]]; at < last; at += LINE_WORDS) mixed ^= words[at];
    mixed ^= words[last];
  }
  return mixed;
}

function copyWords(from: Int32Array, start: number, count: number, to: Int32Array, at: number): number {
  if (count > SHORT_WORDS) to.set(from.subarray(start, start + count), at);
  else for (let i = 0; i < count; i++) to[at + i] = from[start + i];
  return at + count;
}

function ascendingOrder(places: Float64Array): Int32Array {
  const keys = new Uint32Array(places.length);
  const step = Math.ceil((places.reduce((most, place) => Math.max(most, place), 0) + 1) / 2 ** 32);
  for (let i = 0; i < keys.length; i++) keys[i] = places[i] / step;
  return sortOrder(keys, step > 1 ? (a, b) => places[a] - places[b] : undefined);
}
