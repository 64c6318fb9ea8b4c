export const BLOCK_BYTES = 2880;
export const CARD_BYTES = 80;
/** The room between a card's quotes, less the `&` that continues it. */
const TEXT_ROOM = 67;

export type Card = readonly [keyword: string, value: string | number | bigint | boolean | undefined];

export const EMPTY_PRIMARY: readonly Card[] = [
  ['SIMPLE', true],
  ['BITPIX', 8],
  ['NAXIS', 0],
  ['EXTEND', true],
];

/** The cards that every binary table begins with. */
export function bintableCards(rowBytes: number, rows: number, heapBytes: number, columns: number): Card[] {
  return [
    ['XTENSION', 'BINTABLE'],
    ['BITPIX', 8],
    ['NAXIS', 2],
    ['NAXIS1', rowBytes],
    ['NAXIS2', rows],
    ['PCOUNT', heapBytes],
    ['GCOUNT', 1],
    ['TFIELDS', columns],
  ];
}

/** A whole header, of the cards that have a value. */
export function headerBytes(cards: readonly Card[]): Buffer {
  const lines = [...cards.flatMap(cardLines), 'END'].map((line) => line.padEnd(CARD_BYTES)).join('');
  return Buffer.from(lines + ' '.repeat(paddingAfter(lines.length)), 'latin1');
}

export function paddingAfter(bytes: number): number {
  return (BLOCK_BYTES - (bytes % BLOCK_BYTES)) % BLOCK_BYTES;
}

function cardLines([keyword, value]: Card): string[] {
  if (value === undefined) return [];
  if (keyword === 'COMMENT')
    return (toHeaderText(String(value)).match(/.{1,72}/g) ?? []).map((line) => `COMMENT ${line}`);
  const start = `${keyword.padEnd(8)}= `;
  if (typeof value === 'boolean') return [start + (value ? 'T' : 'F').padStart(20)];
  if (typeof value !== 'string') return [start + String(value).padStart(20)];
  const pieces = [''];
  for (const character of toHeaderText(value).padEnd(8)) {
    const written = character === "'" ? "''" : character;
    if (pieces[pieces.length - 1].length + written.length > TEXT_ROOM) pieces.push('');
    pieces[pieces.length - 1] += written;
  }
  return pieces.map((piece, i) => `${i === 0 ? start : 'CONTINUE  '}'${piece}${i < pieces.length - 1 ? '&' : ''}'`);
}

/** A header holds printable ASCII alone, so anything else is spelled `\u03b1`. */
function toHeaderText(text: string): string {
  return text.replace(
    /[^ -~]|\\(?=u[0-9a-f]{4})/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

export function fromHeaderText(text: string): string {
  return text.replace(/\\u([0-9a-f]{4})/g, (_, code: string) => String.fromCharCode(parseInt(code, 16)));
}
