import { describe, expect, test } from 'vitest';
import { inProcess } from '../support/in-process.js';
import { ENGINES, newDatabase, skygraph, writeFile } from '../support/stack.js';

describe.each(ENGINES)('%s', (engine) => {
  test('bad input is named, and leaves the database as it was', async () => {
    const url = await newDatabase(engine);
    const gateway = await inProcess([url]);
    const [database] = gateway.databases;
    const { version } = await gateway.load('t', [{ id: 1, ra: 1, dec: 1 }]);
    const tables = await database.query(database.dialect.listTables);
    for (const [rows, flags, message] of [
      ['1,10,20\n2,10,95', [], /bad\.csv, line 3, column "dec": .*95/],
      ['1,10,20\n2,ten,20', [], /bad\.csv, line 3, column "ra": .*ten/],
      ['1,10,20\n2,10,20,30,40\n3,1,1', [], /bad\.csv, line 3/],
      ['7,10,20\n8,11,20\n7,12,20', [], /bad\.csv, line 4, column "id": duplicate id "7", first seen at .*line 2/],
      ['1,10,20', ['--sigma', 'err'], /"err"/],
    ] as const) {
      const file = writeFile('bad.csv', `id,ra,dec\n${rows}\n`);
      const result = await skygraph('import', file, '--name', 't', '--replace', '--db', url, '--id', 'id', ...flags);
      expect(result).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
    }
    gateway.registry.expire();
    expect((await gateway.session().catalog('t')).version).toBe(version);
    expect(await database.query(database.dialect.listTables)).toEqual(tables);
  });

  test('the column flags are recorded, and a guessed id that repeats gives way to row numbers', async () => {
    const url = await newDatabase(engine);
    const file = writeFile('flags.csv', 'id,x,y,e,u,v\n5,-10,20,0.1,1,2\n5,11,21,0.2,3,4\n');
    const flags = ['--ra', 'x', '--dec', 'y', '--sigma', 'e', '--pmra', 'u', '--pmdec', 'v', '--epoch', '2016'];
    expect(await skygraph('import', file, '--name', 't', '--db', url, ...flags)).toMatchObject({
      status: 0,
      stderr: expect.stringContaining('Rows are numbered from 1 instead'),
    });
    const session = (await inProcess([url])).session();
    const catalog = await session.catalog('t');
    expect(catalog.shape.roles).toEqual({
      ra: 'x',
      dec: 'y',
      sigma: ['e'],
      motion: { pmra: 'u', pmdec: 'v', epoch: 2016 },
    });
    expect(await catalog.find(['1'], session.newContext())).toMatchObject([{ ra: 350, dec: 20 }]);
  });
});

test('a database that cannot be reached is named without its password', async () => {
  const result = await skygraph('list', '--db', 'mysql://sky:hunter2@127.0.0.1:1/sky');
  expect(result).toMatchObject({ status: 3, stderr: expect.stringContaining('mysql://sky@127.0.0.1:1/sky') });
  expect(result.stderr).not.toContain('hunter2');
});
