import { shortestFloat } from '../../table/shortest-float.js';
import type { Scalar } from '../../table/table.js';

/** The values that FITS tables and binary VOTables both hold, by their VOTable names, with their sizes. */
export const ITEM_BYTES = { boolean: 1, unsignedByte: 1, short: 2, int: 4, long: 8, float: 4, double: 8 } as const;

export type Item = keyof typeof ITEM_BYTES;
export type IntegerItem = 'unsignedByte' | 'short' | 'int' | 'long';
type ItemReader<T = Scalar> = (view: DataView, at: number) => T;

const INTEGER_READERS: Record<IntegerItem, ItemReader<bigint>> = {
  unsignedByte: (view, at) => BigInt(view.getUint8(at)),
  short: (view, at) => BigInt(view.getInt16(at)),
  int: (view, at) => BigInt(view.getInt32(at)),
  long: (view, at) => view.getBigInt64(at),
};

const BOOLEANS = new Map([...'Tt1Ff0'].map((letter, i) => [letter.charCodeAt(0), i < 3]));

export function isIntegerItem(item: string): item is IntegerItem {
  return Object.hasOwn(INTEGER_READERS, item);
}

/** `missing` is the value that stands for none. */
export function itemReader(item: Item, missing?: Scalar): ItemReader {
  if (item === 'boolean') return (view, at) => BOOLEANS.get(view.getUint8(at)) ?? null;
  const read: ItemReader = isIntegerItem(item)
    ? INTEGER_READERS[item]
    : item === 'float'
      ? (view, at) => shortestFloat(view.getFloat32(at))
      : (view, at) => view.getFloat64(at);
  return (view, at) => {
    const value = read(view, at);
    return value === missing || value !== value ? null : value;
  };
}

export function readItems(read: ItemReader, view: DataView, at: number, count: number, bytes: number): Scalar[] {
  const items: Scalar[] = [];
  for (let i = 0; i < count; i++) items.push(read(view, at + i * bytes));
  return items;
}

/** The most significant bit comes first. */
export function bitAt(view: DataView, at: number, bit: number): boolean {
  return (view.getUint8(at + (bit >> 3)) & (0x80 >> (bit & 7))) !== 0;
}

export function readBits(view: DataView, at: number, count: number): boolean[] {
  return Array.from({ length: count }, (_, bit) => bitAt(view, at, bit));
}
