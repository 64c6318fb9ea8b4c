import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { get } from 'node:http';
import { beforeAll, expect, test } from 'vitest';
import { soon } from '../faults/support.js';
import { launchGateway, runAlone } from '../support/commands.js';
import { afterFile, importRows, newDatabase } from '../support/stack.js';

let db: string;
beforeAll(async () => {
  db = await newDatabase('sqlite');
  await importRows(db, 't', [{ id: 1, ra: 1, dec: 2 }]);
});

const childrenOf = (pid: number) =>
  execFileSync('ps', ['-o', 'pid=', '--ppid', `${pid}`], { encoding: 'utf8' })
    .match(/\d+/g)!
    .map(Number);

test('two processes share a port and their metrics, are replaced, and end with the first', async () => {
  const gateway = await launchGateway([db], ['--processes', '2']);
  afterFile(() => gateway.kill());
  await soon(() => expect(gateway.output()).toContain('is serving at'));
  /** Each process begins its requests' ids in its own way. A new connection goes to the next in turn. */
  const servers = async () => {
    const names = new Set<string>();
    for (let k = 0; k < 6; k++) {
      const [reply] = await once(get(`${gateway.url}/scs/t?RA=1&DEC=2&SR=1`, { agent: false }), 'response');
      expect(String(Buffer.concat(await reply.toArray()))).toContain('<TD>1</TD>');
      names.add(reply.headers['x-request-id'].split('-')[0]);
    }
    return names;
  };
  const before = await servers();
  expect(before.size).toBe(2);
  await soon(async () =>
    expect(await (await fetch(`${gateway.url}/metrics`)).text()).toMatch(
      /duration_seconds_count\{route="\/scs[^}]*\} 6\n/,
    ),
  );

  const [victim] = childrenOf(gateway.process.pid!);
  process.kill(victim, 'SIGKILL');
  await soon(() => expect(gateway.output()).toContain(`Process ${victim} ended with SIGKILL`));
  await soon(async () => expect(new Set([...before, ...(await servers())]).size).toBe(3));

  const taken = runAlone('serve', '--db', db, '--port', `${gateway.port}`, '--processes', '3', '--log-level', 'silent');
  await expect(taken).rejects.toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/^skygraph: [^\n]*EADDRINUSE[^\n]*\n$/),
  });

  const children = childrenOf(gateway.process.pid!);
  gateway.process.kill('SIGTERM');
  expect(await once(gateway.process, 'exit')).toEqual([0, null]);
  for (const pid of children) expect(() => process.kill(pid, 0)).toThrow('ESRCH');
});
