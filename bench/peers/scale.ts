import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { saveTable } from '../../src/formats/write-table.js';
import { catalog, field } from './catalogs.js';
import type { Bench } from './main.js';
import { duration, medianOf, peakMegabytes, printHeading, printRow, timed } from './measure.js';
import { skygraphWatched, startGateway } from './skygraph.js';

/** Ten times the rows, over ten times the area. */
export async function scale({ folder, rows, urls, servers }: Bench): Promise<void> {
  const imports = await Promise.all(
    (['a', 'b'] as const).map(async (side, k) => {
      const file = join(folder, `large_${side}.csv`);
      await saveTable(catalog(field(10_000), 10 * rows, side), file);
      return timed(() => skygraphWatched('import', file, '--name', `large_${side}`, '--db', urls[k])).finally(() =>
        rmSync(file),
      );
    }),
  );
  const bytes = await servers[0]
    .sql(`SELECT SUM(file_size) FROM information_schema.innodb_sys_tablespaces, sky.skygraph_catalogs c
    WHERE c.name = 'large_a' AND innodb_sys_tablespaces.name LIKE CONCAT('%', c.edition, '%')`);

  printHeading(
    'Ten times the rows, at the same density',
    'Rows',
    'Pairs',
    'Time to count them',
    'Peak memory of the gateway',
  );
  const seconds = [];
  for (const [prefix, size] of [
    ['', rows],
    ['large_', 10 * rows],
  ] as const) {
    const gateway = await startGateway(urls);
    await gateway.countPairs(`${prefix}a`, `${prefix}b`);
    const result = await medianOf(3, () => gateway.countPairs(`${prefix}a`, `${prefix}b`));
    printRow(size, result.answer, duration(result.seconds), `${Math.round(peakMegabytes(gateway.process.pid!))} MB`);
    seconds.push(result.seconds);
    await gateway.kill();
  }
  console.log(`\nThat is ${(seconds[1] / seconds[0]).toPrecision(3)} times the time (at most 12).`);
  for (const { seconds, answer } of imports)
    console.log(
      `Importing ${10 * rows} rows, beside the other import, took ${duration(seconds)} and ${Math.round(answer)} MB.`,
    );
  console.log(`A row takes ${Math.round(Number(bytes) / (10 * rows))} bytes on disk, with its indexes and blocks.`);
}
