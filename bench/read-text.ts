// Times the reading of a four-column CSV as a catalog, both passes, with no database: tsx bench/read-text.ts [ROWS]
import { appendFileSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { openSource } from '../src/import/source/open-source.js';
import { seededRandom } from '../test/support/random.js';

const ROWS = Number(process.argv[2] ?? 3_000_000);
const ROWS_PER_WRITE = 10_000;
const random = seededRandom(1);
const SHAPES: Record<string, (row: number) => string> = {
  'six decimals': (row) =>
    `${row + 1},${(360 * random()).toFixed(6)},${(180 * random() - 90).toFixed(6)},${(20 * random()).toFixed(3)}\n`,
  '17 digits, 19-digit ids': (row) =>
    `${5n * 10n ** 18n + BigInt(row)},${360 * random()},${180 * random() - 90},${(20 * random()).toFixed(3)}\n`,
};

const folder = mkdtempSync(join(tmpdir(), 'skygraph-bench-'));
try {
  for (const [shape, line] of Object.entries(SHAPES)) {
    const path = join(folder, 'rows.csv');
    writeFileSync(path, 'id,ra,dec,mag\n');
    for (let done = 0; done < ROWS; done += ROWS_PER_WRITE) {
      const length = Math.min(ROWS_PER_WRITE, ROWS - done);
      appendFileSync(path, Array.from({ length }, (_, k) => line(done + k)).join(''));
    }
    const start = performance.now();
    const options = { flags: {}, skipBadRows: false, rejectedRowsFile: join(folder, 'side.csv'), notify: () => {} };
    const source = await openSource([path], options);
    let rows = 0;
    for await (const batch of source.batches) rows += batch.length;
    await source.close();
    const millions = (rows / (performance.now() - start) / 1000).toFixed(2);
    console.log(
      `${shape}: ${rows} rows, ${millions} million a second, peak ${process.resourceUsage().maxRSS >> 10} MB`,
    );
  }
} finally {
  rmSync(folder, { recursive: true });
}
