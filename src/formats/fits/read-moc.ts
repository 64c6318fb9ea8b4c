import { badInput, quoted } from '../../errors.js';
import { mocOfNuniq, mocOfRanges } from '../../region/moc.js';
import type { Region } from '../../region/region.js';
import { fromFrame } from '../../region/rotate.js';
import type { Frame } from '../../sphere/frames.js';
import { withBytes } from '../binary/byte-file.js';
import type { InputFile } from '../file-table.js';
import { valuesOf } from '../../table/value-at.js';
import { columnNames } from './describe.js';
import { readHdus } from './hdus.js';
import type { Header } from './header.js';
import { layoutOf, rowBlocks } from './row-blocks.js';

/** By the first letter of COORDSYS. The standard allows only C, but Aladin writes G too. */
const FRAMES = new Map<string, Frame>([
  ['C', 'ICRS'],
  ['I', 'ICRS'],
  ['G', 'GALACTIC'],
]);

/** A spatial MOC, version 1 or 2, in NUNIQ or RANGE order. */
export function readFitsMoc(file: InputFile): Promise<Region> {
  return withBytes(file, async (read) => {
    const refuse = (reason: string): Error => badInput(`${file.name} is not a spatial MOC: ${reason}.`);
    const hdu = (await readHdus(file, read)).find(({ kind }) => kind === 'binaryTable');
    if (!hdu) throw refuse('it has no binary table');
    const names = columnNames(file, hdu);
    const objection = objectionTo(hdu.header, names);
    if (objection) throw refuse(objection);
    const system = hdu.header.text('COORDSYS') ?? 'C';
    const frame = FRAMES.get(system[0].toUpperCase());
    if (!frame) throw refuse(`its COORDSYS is ${quoted(system)}, neither C nor G`);

    const layout = layoutOf(file, hdu, names);
    const values: bigint[] = [];
    for await (const block of rowBlocks(layout, read)) {
      for (const value of valuesOf(layout.fields[0].read(block)).flat()) {
        if (typeof value !== 'bigint') throw refuse('its first column holds something other than integers');
        values.push(value);
      }
    }
    if (hdu.header.text('ORDERING') === 'RANGE') return fromFrame(mocOfRanges(values), frame);
    // Some published MOCs count the zeros that pad the last block among their rows.
    while (values.at(-1) === 0n) values.pop();
    return fromFrame(mocOfNuniq(values), frame);
  });
}

function objectionTo(header: Header, names: readonly string[]): string | undefined {
  // Drafts of version 2 called the card MOC.
  const dimension = header.text('MOCDIM') ?? header.text('MOC') ?? 'SPACE';
  const ordering = header.text('ORDERING');
  if (dimension === 'TIME.SPACE') return 'it is a space-time MOC. Take its spatial part first, as MOCPy and Aladin can';
  if (dimension !== 'SPACE') return `it covers ${quoted(dimension)}`;
  // Its cells cover the whole sky, which is never the region that was meant.
  if (names.some((name) => /^PROB/i.test(name))) return 'it is a probability map. Make a MOC of a credible level first';
  if (ordering === 'NUNIQ' || ordering === 'RANGE') return undefined;
  return ordering ? `its ORDERING is ${quoted(ordering)}, neither NUNIQ nor RANGE` : 'it has no ORDERING card';
}
