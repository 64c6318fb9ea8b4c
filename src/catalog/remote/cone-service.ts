// Simple Cone Search 1.03, as a client.
import type { RemoteClient, RemoteRequest } from './client.js';
import { RemoteFailure, unlessRefused } from './failure.js';
import { PADDING_DEG, type Cone } from './patches.js';
import { askRows, askTable, withTable, type Reply } from './reply.js';
import { degreesText, type Service } from './service.js';

/** Some services send no table until they have a row for it. */
const SAMPLE_RADII = [0.1, 1, 10, 90];

export async function openConeService(client: RemoteClient, signal: AbortSignal): Promise<Service> {
  const { name, maxRows } = client.config;
  const sample = await askSample(client, signal);
  const sendsEmptyTables = sample.length === 0;
  return {
    sample,
    conesAtOnce: 1,
    protocol: 'Cone Search',
    async inCones([cone], _, signal, { mayBeRefused, anyRow } = {}) {
      const reply = await askRows(client, { ...requestFor(cone, anyRow ? 1 : maxRows), mayBeRefused }, signal);
      return sendsEmptyTables ? withTable(name, reply) : reply;
    },
  };
}

/** A radius of 0 asks for the columns. A service that refuses it is asked about a tiny cone. */
async function askSample(client: RemoteClient, signal: AbortSignal): Promise<Reply> {
  const { name, maxRadiusDeg } = client.config;
  const ask = (radius: number, mayBeRefused = false): Promise<Reply> =>
    askTable(client, { ...requestFor({ ra: 0, dec: 0, radius }, 1), mayBeRefused }, signal);
  let sample = (await unlessRefused(ask(0, true))) ?? (await ask(PADDING_DEG));
  for (const radius of new Set(SAMPLE_RADII.map((radius) => Math.min(radius, maxRadiusDeg)))) {
    if (sample.columns.length === 0) sample = await ask(radius);
  }
  if (sample.columns.length > 0) return sample;
  throw new RemoteFailure(name, 'its service sent no table from which to learn its columns');
}

function requestFor({ ra, dec, radius }: Cone, maxRows: number): RemoteRequest {
  const [RA, DEC, SR] = [ra, dec, radius].map(degreesText);
  return { query: { RA, DEC, SR, VERB: '3', MAXREC: String(maxRows) } };
}
