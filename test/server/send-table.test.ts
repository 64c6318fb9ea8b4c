import { once } from 'node:events';
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import fastify from 'fastify';
import { expect, it, onTestFinished, vi } from 'vitest';
import { badInput } from '../../src/errors.js';
import type { OutputFormat } from '../../src/formats/write-table.js';
import { sendTable } from '../../src/server/download/send-table.js';
import { refuseInJson } from '../../src/server/refusal.js';
import { realVector } from '../../src/table/number-vector.js';

/** Serves a table that never ends, unless `step` throws. */
async function serve(format: OutputFormat, step: (batch: number) => unknown, settings = {}) {
  const seen = { batches: 0, closed: false };
  async function* batches(signal?: AbortSignal) {
    try {
      for (; ; seen.batches++) {
        await step(seen.batches);
        signal?.throwIfAborted();
        yield { length: 20_000, vectors: [realVector(new Float64Array(20_000).fill(Math.PI))] };
      }
    } finally {
      seen.closed = true;
    }
  }
  const app = fastify({ forceCloseConnections: true }).setErrorHandler(refuseInJson);
  const services: any = { settings: { timeoutSeconds: 60, maxDownloadSeconds: 60, ...settings } };
  app.get('/', (_, reply) =>
    sendTable(reply, services, {
      format,
      name: 'endless',
      open: async ({ signal }) => ({ columns: [{ name: 'x', type: 'double' }], batches: batches(signal) }),
    }),
  );
  onTestFinished(() => app.close());
  const url = await app.listen({ port: 0, host: '127.0.0.1' });
  return { url, seen, closed: () => vi.waitUntil(() => seen.closed, 30_000) };
}

const failAt = (failing: number) => async (batch: number) => {
  await sleep(10);
  if (batch === failing) throw badInput('Lost.');
};

it.each([
  ['csv', 0],
  ['fits', 5],
] as const)('%s that fails before its first byte is an error reply', async (format, batch) => {
  const reply = await fetch((await serve(format, failAt(batch))).url);
  expect([reply.status, await reply.json()]).toEqual([
    400,
    { errors: [{ message: 'Lost.', extensions: { code: 'BAD_USER_INPUT' } }] },
  ]);
});

it('a later failure breaks the transfer, for HTTP/1.0 too, which has no other way to tell', async () => {
  await expect(fetch((await serve('csv', failAt(3))).url).then((reply) => reply.text())).rejects.toThrow();
  const socket = connect(Number(new URL((await serve('csv', failAt(3))).url).port), '127.0.0.1');
  socket.resume().write('GET / HTTP/1.0\r\n\r\n');
  await expect(once(socket, 'end')).rejects.toThrow('ECONNRESET');
});

it.each(['csv', 'fits'] as const)('a caller who hangs up on %s stops the work', async (format) => {
  const { url, seen, closed } = await serve(format, () => sleep(10));
  const caller = new AbortController();
  const reading = fetch(url, caller).then((reply) => reply.text());
  await vi.waitUntil(() => seen.batches > 2, 30_000);
  caller.abort();
  await expect(reading).rejects.toThrow();
  await closed();
});

it('a caller who stops reading holds the rows back, and is cut off in time', async () => {
  const { url, seen, closed } = await serve('csv', () => undefined, { maxDownloadSeconds: 1.5 });
  const reply = await fetch(url);
  await closed();
  // A batch is 360 kB, and the sockets hold a few MB.
  expect(seen.batches).toBeLessThan(60);
  await expect(reply.text()).rejects.toThrow();
});

it('a file that cannot begin in time is refused', async () => {
  const { url, closed } = await serve('fits', () => sleep(10), { timeoutSeconds: 0.1 });
  const reply = await fetch(url);
  expect([reply.status, await reply.text()]).toEqual([504, expect.stringContaining('another format')]);
  await closed();
});
