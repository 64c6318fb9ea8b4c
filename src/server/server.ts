import type { AddressInfo } from 'node:net';
import compress from '@fastify/compress';
import cors from '@fastify/cors';
import fastify, { LogController, type FastifyBaseLogger } from 'fastify';
import { quoted } from '../errors.js';
import { NewerFormatError } from '../store/format.js';
import { addCoverageRoute } from './coverage-route.js';
import { addDownloadRoutes } from './download/routes.js';
import { drainOnClose } from './drain.js';
import { addGraphqlRoute } from './graphql/route.js';
import { addHealthRoute } from './health-route.js';
import { cutIdleCallers } from './limits/idle.js';
import { openLog } from './log.js';
import { addNoticeHeaders, NOTICE_HEADERS } from './notice-headers.js';
import { openGateway, type OpenGateway } from '../gateway/open-gateway.js';
import { refuseInJson } from './refusal.js';
import { runJobs } from './run-jobs.js';
import { loadSchema } from './graphql/schema.js';
import type { Settings } from '../gateway/settings.js';
import { followRequests, requestIds } from './request-tracking.js';
import { addWebRoutes } from './web-routes.js';
import { addConeSearchRoute } from './vo/cone-search-route.js';
import { addTapRoutes } from './vo/tap-routes.js';

/** A caller who takes longer to send a request is cut off, as a large one holds a place among the heavy queries. */
const UPLOAD_SECONDS = 120;

export interface RunningServer {
  readonly url: string;
  /** Lets the requests in progress finish. */
  close(): Promise<void>;
}

export async function startServer(settings: Settings, token: string): Promise<RunningServer> {
  const app = fastify({
    loggerInstance: openLog(settings) as FastifyBaseLogger,
    genReqId: requestIds(),
    trustProxy: settings.trustProxy,
    requestTimeout: 1000 * Math.ceil(Math.max(UPLOAD_SECONDS, settings.timeoutSeconds)),
    logController: new LogController({ disableRequestLogging: true }),
    bodyLimit: settings.maxRequestBytes,
  });
  drainOnClose(app.server);
  cutIdleCallers(app.server, settings.idleSeconds);
  app.setErrorHandler(refuseInJson);
  app.setNotFoundHandler(() => {
    throw Object.assign(new Error('There is nothing at this address.'), { statusCode: 404 });
  });
  const gateway = await openGateway(settings, (message) => app.log.warn(message));
  app.addHook('onClose', () => gateway.close());
  try {
    await reportCatalogs(gateway, app.log);
    const services = { gateway, settings, token, schema: loadSchema() };
    const origin = settings.corsOrigins === '*' ? '*' : settings.corsOrigins.split(',').map((name) => name.trim());
    await app.register(cors, {
      origin,
      methods: 'GET,HEAD,POST,DELETE',
      exposedHeaders: ['content-disposition', 'location', 'retry-after', 'x-request-id', ...NOTICE_HEADERS].join(),
      maxAge: 86_400,
    });
    await followRequests(app, services);
    addNoticeHeaders(app);
    // The quickest level: digits hardly shrink further at the others. A compressed request is not unpacked.
    await app.register(compress, {
      encodings: ['gzip', 'deflate'],
      zlibOptions: { level: 1 },
      globalDecompression: false,
    });
    await addGraphqlRoute(app, services);
    addHealthRoute(app, services);
    addDownloadRoutes(app, services);
    addCoverageRoute(app, services);
    await addWebRoutes(app);
    await addConeSearchRoute(app, services);
    await addTapRoutes(app, services);
    const runner = await runJobs(gateway, app.log);
    app.addHook('preClose', () => runner.close());
    await app.listen({ port: settings.port, host: settings.host });
  } catch (error) {
    await app.close();
    throw error;
  }
  const { port } = app.server.address() as AddressInfo;
  const host = settings.host.includes(':') ? `[${settings.host}]` : settings.host;
  return { url: `http://${host}:${port}`, close: () => app.close() };
}

/** A database that is down may come up later, but one of a newer format never will. */
async function reportCatalogs({ registry }: OpenGateway, log: FastifyBaseLogger): Promise<void> {
  const seen = new Set(registry.remotes.keys());
  for (const { label, names, error } of await registry.listDatabases()) {
    if (error instanceof NewerFormatError) throw error;
    if (names) log.info(`${label} has ${names.length} catalogs.`);
    else log.warn({ err: error }, `${label} does not answer. Its catalogs will be served once it does.`);
    for (const name of names ?? []) {
      if (seen.has(name))
        log.warn(`The catalog ${quoted(name)} of ${label} is hidden by a remote or an earlier database's.`);
      seen.add(name);
    }
  }
}
