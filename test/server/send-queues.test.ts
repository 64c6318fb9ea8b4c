import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { readSendQueues } from '../../src/server/limits/send-queues.js';
import { freePort } from '../support/servers.js';

test.runIf(process.platform === 'linux')('two callers who use the same port are told apart', async () => {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  const localPort = await freePort();
  const accepted: Socket[] = [];
  onTestFinished(() => void server.close());
  for (const localAddress of ['127.0.0.2', '127.0.0.3']) {
    const client = connect({ host: '127.0.0.1', port, localAddress, localPort }).on('error', () => {});
    onTestFinished(() => void client.destroy());
    accepted.push((await once(server, 'connection'))[0].on('error', () => {}));
  }
  const [unread, quiet] = accepted;
  const before = (await readSendQueues())(quiet);
  unread.write(Buffer.alloc(2 ** 25));
  const queueOf = await readSendQueues();
  expect(queueOf(unread)).not.toBe(before);
  expect(queueOf(quiet)).toBe(before);
});
