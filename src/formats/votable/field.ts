import { withNotes } from '../binary/astropy-meta.js';
import { isIntegerItem, type Item } from '../binary/big-endian.js';
import type { Column, ScalarType } from '../../table/table.js';
import { TEXT_LIST_XTYPE } from './write.js';

export type Attributes = Readonly<Record<string, string | undefined>>;

/** A FIELD element as it was written. */
export interface FieldElement {
  readonly attributes: Attributes;
  description?: string;
  /** Its VALUES element's `null`. */
  missing?: string;
}

type Datatype = Item | 'bit' | 'char' | 'unicodeChar';

/** How the cells of a column are laid out. */
export interface VotableField {
  readonly column: Column;
  readonly datatype: Datatype;
  readonly xtype?: string;
  /** The items in a cell, or where it `varies`, in each step of its last dimension. */
  readonly items: number;
  readonly varies: boolean;
  /** In a list of text, the characters that each takes, unless the list is JSON. */
  readonly textWidth?: number;
  readonly missing?: string;
}

/** By lower-case name, with the wrong names that archives use. A complex number is a list of its two parts. */
const DATATYPES = new Map<string, Datatype>([
  ...(
    ['boolean', 'bit', 'unsignedByte', 'short', 'int', 'long', 'char', 'unicodeChar', 'float', 'double'] as const
  ).map((datatype) => [datatype.toLowerCase(), datatype] as const),
  ['floatcomplex', 'float'],
  ['doublecomplex', 'double'],
  ['integer', 'int'],
  ['string', 'char'],
]);

/** The field, or what is wrong with it. */
export function fieldOf(element: FieldElement, name: string, isBinary: boolean): VotableField | string {
  const { datatype: written = 'char', arraysize = '', unit, ucd, xtype } = element.attributes;
  const datatype = DATATYPES.get(written.trim().toLowerCase());
  if (!datatype) return 'an unknown datatype';
  const size = arraysize.replace(/\s/g, '');
  if (!/^(\d+x)*\d*\*?$/.test(size)) return 'an arraysize that cannot be read';
  const varies = size.endsWith('*');
  const dimensions = size === '' ? [] : size.split('x');
  const fixed = (varies ? dimensions.slice(0, -1) : dimensions).map(Number);
  const items = fixed.reduce((product, length) => product * length, /complex/i.test(written) ? 2 : 1);

  const isText = datatype === 'char' || datatype === 'unicodeChar';
  const textWidth = isText && dimensions.length > 1 && fixed[0] > 0 ? fixed[0] : undefined;
  const array = isText ? textWidth !== undefined || xtype === TEXT_LIST_XTYPE : varies || items > 1;
  // Archives call positions `float` and then write more digits than 32 bits hold.
  const keepsDigits = datatype === 'float' && !isBinary && /^pos[._](eq[._](ra|dec)|gal)/i.test(ucd ?? '');
  const type: ScalarType = isText
    ? 'text'
    : datatype === 'bit'
      ? 'boolean'
      : isIntegerItem(datatype)
        ? 'long'
        : keepsDigits
          ? 'double'
          : datatype;
  const column = withNotes({ name, type, ...(array && { array }) }, { unit, ucd, description: element.description });
  return { column, datatype, xtype, items, varies, textWidth, missing: element.missing?.trim() };
}
