// Skygraph as a library, with no server: it imports a file, and matches positions against it.
//   node examples/library.js
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { open } from 'skygraph';

const folder = await mkdtemp(join(tmpdir(), 'pleiades-'));
const file = join(folder, 'pleiades.csv');
await writeFile(
  file,
  `name,ra,dec,mag
Alcyone,56.8712,24.1051,2.87
Atlas,57.2906,24.0534,3.63
Electra,56.2189,24.1133,3.70
`,
);

const sky = await open({ db: [`sqlite:${join(folder, 'sky.sqlite')}`] });
try {
  await sky.import(file, { name: 'pleiades', id: 'name' });

  const detections = { ra: [56.8713, 56.2187, 60], dec: [24.1051, 24.1134, 20] };
  const matches = await sky.match([detections, 'pleiades'], { radiusArcsec: 2, find: 'BEST' });
  for await (const row of matches.rows())
    console.log(`Detection ${row.id_1} is ${row.name_2}, ${Number(row.separation_2_arcsec).toFixed(2)} arcsec away.`);

  const { data } = await sky.graphql('query ($name: String!) { catalog(name: $name) { rowCount } }', {
    name: 'pleiades',
  });
  console.log(JSON.stringify(data));
} finally {
  await sky.close();
  await rm(folder, { recursive: true });
}
