// TAP 1.0 and 1.1, as a client of /sync. The ADQL keeps to version 2.0.
import { text } from 'node:stream/consumers';
import { realVector } from '../../table/number-vector.js';
import type { Batch, Column } from '../../table/table.js';
import { writeVotable } from '../../formats/votable/write.js';
import { literal, undelimited } from './adql-text.js';
import type { RemoteClient, RemoteRequest } from './client.js';
import { RemoteFailure } from './failure.js';
import { boxRound, type Cone } from './patches.js';
import { askRows, askTable, withTable, type Reply } from './reply.js';
import { CONE_NUMBER, degreesText, type RemoteProjection, type Service } from './service.js';
import { isColumn, learnSpellings } from './spellings.js';

/** About 100 kB of VOTable. */
const CONES_AN_UPLOAD = 1000;
const UPLOAD_COLUMNS: Column[] = ['cone', 'lon', 'lat', 'radius'].map((name) => ({ name, type: 'double' }));
const INLINE_UPLOAD = /<(\w+:)?uploadMethod\s[^<>]*#upload-inline["']/i;
/** More than any database allows in a table. */
const MOST_COLUMNS = 10_000;

/** The ADQL for the columns of a position. */
interface PositionNames {
  readonly ra: string;
  readonly dec: string;
}

export async function openTapService(client: RemoteClient, signal: AbortSignal): Promise<Service> {
  const { table, maxRows, uploads, name } = client.config;
  const first = withTable(name, await askTable(client, await syncRequest(`SELECT TOP 1 * FROM ${table}`, 1), signal));
  const names = first.columns.map((column) => undelimited(column.name));
  const spellings = await learnSpellings(table!, names, async (query) =>
    askTable(client, { ...(await syncRequest(query, MOST_COLUMNS)), mayBeRefused: true }, signal),
  );
  const spelled = ({ shape }: RemoteProjection, column: number): string =>
    `t.${spellings.get(shape.columns[column].name)}`;
  const select = (projection: RemoteProjection): string =>
    `SELECT ${projection.columns.map((column) => spelled(projection, column)).join(', ')}`;
  const ask = async (
    request: RemoteRequest,
    { shape, columns }: RemoteProjection,
    signal: AbortSignal,
  ): Promise<Reply> => {
    const asked = columns.map((column) => shape.columns[column].name);
    return renamed(withTable(name, await askRows(client, request, signal)), asked);
  };
  return {
    sample: renamed(first, names),
    conesAtOnce: uploads && (await mayOfferUploads(client, signal)) ? CONES_AN_UPLOAD : 1,
    protocol: 'TAP',

    async inCones(cones, projection, signal, { byRanges, mayBeRefused } = {}) {
      const { key } = projection.shape;
      const position = { ra: spelled(projection, key.ra), dec: spelled(projection, key.dec) };
      let request: RemoteRequest;
      if (cones.length > 1) {
        const from = `TAP_UPLOAD.cones AS u JOIN ${table} AS t ON ${inCircle(position, 'u.lon, u.lat, u.radius')}`;
        request = await syncRequest(`${select(projection)}, u.cone AS ${CONE_NUMBER} FROM ${from}`, maxRows, cones);
      } else {
        const [{ ra, dec, radius }] = cones;
        const circle = [ra, dec, radius].map(degreesText).join(', ');
        const condition = byRanges ? inRanges(position, cones[0]) : inCircle(position, circle);
        request = await syncRequest(`${select(projection)} FROM ${table} AS t WHERE ${condition}`, maxRows);
      }
      return ask({ ...request, mayBeRefused }, projection, signal);
    },

    // Ids are the only text of a user's that enters a query.
    async withIds(ids, projection, signal) {
      const condition = `${spelled(projection, projection.shape.key.id)} IN (${ids.map(literal).join(', ')})`;
      const query = `${select(projection)} FROM ${table} AS t WHERE ${condition}`;
      return ask(await syncRequest(query, maxRows), projection, signal);
    },
  };
}

/** Gives the columns the names by which they were asked for, where the service wrote those in its own way. */
function renamed(reply: Reply, asked: readonly string[]): Reply {
  const columns = reply.columns.map((column, k) =>
    k < asked.length && isColumn(asked[k], column.name, asked) ? { ...column, name: asked[k] } : column,
  );
  const frameOf: Reply['frameOf'] = (name) => reply.frameOf?.(reply.columns[asked.indexOf(name)]?.name ?? name);
  return { ...reply, columns, frameOf };
}

/** A service that cannot tell for the moment is sent an upload, and then cones if it refuses that. */
async function mayOfferUploads(client: RemoteClient, signal: AbortSignal): Promise<boolean> {
  try {
    return INLINE_UPLOAD.test(await client.ask({ path: 'capabilities' }, text, signal));
  } catch (error) {
    if (error instanceof RemoteFailure) return error.passing;
    throw error;
  }
}

async function syncRequest(query: string, maxRows: number, upload?: readonly Cone[]): Promise<RemoteRequest> {
  const parameters = { REQUEST: 'doQuery', LANG: 'ADQL', MAXREC: String(maxRows), QUERY: query };
  if (!upload) return { path: 'sync', body: new URLSearchParams(parameters) };
  const body = new FormData();
  for (const [key, value] of Object.entries({ ...parameters, UPLOAD: 'cones,param:cones' })) body.append(key, value);
  body.append('cones', new Blob([await votableOf(upload)], { type: 'application/x-votable+xml' }), 'cones.xml');
  return { path: 'sync', body };
}

async function votableOf(cones: readonly Cone[]): Promise<string> {
  const numbers = (['ra', 'dec', 'radius'] as const).map((part) => Float64Array.from(cones, (cone) => cone[part]));
  async function* batches(): AsyncGenerator<Batch> {
    yield { length: cones.length, vectors: [Float64Array.from(cones.keys()), ...numbers].map(realVector) };
  }
  return text(writeVotable({ columns: UPLOAD_COLUMNS, batches: batches() }));
}

function inCircle({ ra, dec }: PositionNames, circle: string): string {
  return `1 = CONTAINS(POINT('ICRS', ${ra}, ${dec}), CIRCLE('ICRS', ${circle}))`;
}

/** The box round a cone. It asks at every turn of RA, so a table may keep that from 0 to 360 or from -180 to 180. */
function inRanges({ ra, dec }: PositionNames, cone: Cone): string {
  const between = (column: string, least: number, most: number): string =>
    `${column} BETWEEN ${degreesText(least)} AND ${degreesText(most)}`;
  const { south, north, west, east } = boxRound(cone);
  const band = between(dec, south, north);
  if (east - west >= 360) return band;
  const turns = [-360, 0, 360].filter((turn) => east + turn >= -180 && west + turn <= 360);
  return `${band} AND (${turns.map((turn) => between(ra, west + turn, east + turn)).join(' OR ')})`;
}
