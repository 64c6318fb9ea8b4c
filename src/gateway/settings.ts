import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import envPaths from 'env-paths';
import { z } from 'zod';
import { REMOTES } from '../catalog/remote/config.js';
import { badInput } from '../errors.js';
import { DEFAULT_POOL_SIZE } from '../store/open-database.js';
import { lazyPackage } from '../lazy-package.js';

export function dataDirectory(): string {
  return envPaths('skygraph', { suffix: '' }).data;
}

const count = (fallback: number, description: string): z.ZodDefault<z.ZodCoercedNumber> =>
  z.coerce.number().int().positive().default(fallback).describe(description);

/** Each is a flag of `serve`, a SKYGRAPH_* variable and a key of the config file, in that order of precedence. */
export const SETTINGS = z.strictObject({
  db: z
    .preprocess(
      (urls) => (typeof urls === 'string' ? urls.trim().split(/[\s,]+(?=(?:mysql|mariadb|sqlite):)/) : urls),
      z.array(z.string()).min(1),
    )
    .default(() => [`sqlite:${join(dataDirectory(), 'skygraph.sqlite')}`])
    .describe('a database, as mysql://user:password@host:port/database or sqlite:PATH; repeat it for more'),
  poolSize: count(DEFAULT_POOL_SIZE, 'the most connections that read from each MySQL database at once'),
  redis: z.string().optional().describe('Redis, as redis://host:port; without it the cache is in memory'),
  port: z.coerce.number().int().min(0).max(65535).default(4000).describe('the port to listen on; 0 takes any free one'),
  host: z.string().default('127.0.0.1').describe('the address to listen on'),
  processes: count(1, 'how many processes serve the port, each with its own limits'),
  token: z.string().min(1).optional().describe('the bearer token for writes; without it one is made and printed'),
  corsOrigins: z
    .string()
    .default('*')
    .describe('the web origins whose pages may call the gateway, separated by commas: * for all, or none'),
  logLevel: z
    .enum(['debug', 'info', 'warn', 'error', 'silent'])
    .default('info')
    .describe('debug, info, warn, error or silent'),
  slowSeconds: z.coerce.number().min(0).default(1).describe('a request that takes this long is logged'),
  timeoutSeconds: z.coerce.number().positive().max(86_400).default(30).describe('the longest that a query may run'),
  maxDownloadSeconds: z.coerce
    .number()
    .positive()
    .max(86_400)
    .default(3600)
    .describe('the longest that a download may take'),
  idleSeconds: z.coerce
    .number()
    .positive()
    .default(30)
    .describe('how long a caller may leave an answer unread, or a request unfinished'),
  maxRequestBytes: count(32 * 2 ** 20, 'the largest request'),
  maxFirst: count(100_000, 'the most rows on a page'),
  maxInlineRows: count(100_000, 'the most rows sent with a query'),
  maxCorners: count(100_000, 'the most corners of a polygon'),
  maxDepth: count(32, 'the deepest nesting of a query, region or filter'),
  maxMembers: count(16, 'the most members of a match'),
  maxTokens: count(200_000, 'the most tokens in the text of a GraphQL query'),
  maxFields: count(5000, 'the most fields in a query, with its fragments written out'),
  maxAliases: count(1000, 'the most aliases in a query'),
  maxJsonValues: count(4_000_000, 'the most values in the JSON of a request'),
  maxCost: count(3_000_000, 'the most values in a GraphQL answer: rows times fields'),
  maxPairs: count(200_000_000, 'the most pairs that the matches of a query may compare in each 30 s'),
  maxHeavyQueries: count(8, 'the most heavy queries that run at once'),
  rateLimit: z.coerce
    .number()
    .int()
    .min(0)
    .optional()
    .describe('the most requests a minute from one address, or 0 for any; if unset, 6000, and any from loopback'),
  trustProxy: z
    .string()
    .optional()
    .describe('the addresses or CIDR ranges of proxies whose X-Forwarded headers are believed, with commas between'),
  maxScratchBytes: count(2 ** 30, 'the most working memory of one ADQL query, and the largest result of one'),
  anonymousJobs: z
    .union([z.boolean(), z.stringbool()], 'it must be true or false')
    .default(false)
    .describe('true lets GraphQL start jobs without the token'),
  maxAnonymousJobs: z.coerce
    .number()
    .int()
    .min(0)
    .default(200)
    .describe('the most anonymous jobs held at once, in any state'),
  maxAnonymousJobSeconds: count(600, 'the longest that an anonymous job may run'),
  maxAnonymousJobBytes: count(256 * 2 ** 20, 'the largest result of an anonymous job'),
  maxJobSeconds: count(6 * 3600, 'the longest that any job may run'),
  maxJobBytes: count(16 * 2 ** 30, 'the largest result of any job'),
  jobExpirySeconds: count(86_400, 'how long a job and its result are kept, from when it was asked for'),
  pendingJobSeconds: count(600, 'how long a job is kept if it is never started'),
  jobConcurrency: z.coerce
    .number()
    .int()
    .min(0)
    .default(2)
    .describe('how many parts of jobs this process runs at once'),
  jobPartRows: count(250_000, 'about how many rows one part of a job reads'),
  jobLeaseSeconds: count(15, 'how long a part waits for a silent worker before another takes it'),
  cacheSeconds: count(3600, 'how long covers and predicates are cached'),
  cacheEntryBytes: count(4 * 2 ** 20, 'the largest entry put in Redis'),
  cacheMemoryBytes: count(32 * 2 ** 20, 'the size of the cache in memory, counted as JSON'),
});

/** The gateway sends requests to the addresses in `remotes`, so they come from the config file alone. */
const CONFIG = SETTINGS.extend({ remotes: REMOTES });

export type Settings = z.infer<typeof CONFIG>;
export type SettingName = keyof typeof SETTINGS.shape;

export const SETTING_NAMES = Object.keys(SETTINGS.shape) as SettingName[];

export function variableOf(name: string): string {
  return `SKYGRAPH_${name.replace(/[A-Z]/g, '_$&').toUpperCase()}`;
}

/** `flags` may hold other options of a command too. Its `config`, or SKYGRAPH_CONFIG, names the config file. */
export function loadSettings(flags: object, variables: NodeJS.ProcessEnv = process.env): Settings {
  const given = flags as Record<string, unknown>;
  const path = (given.config as string | undefined) ?? (variables.SKYGRAPH_CONFIG || undefined);
  const values: Record<string, unknown> = path === undefined ? {} : readConfig(path);
  for (const name of SETTING_NAMES) values[name] = given[name] ?? (variables[variableOf(name)] || values[name]);
  const result = CONFIG.safeParse(values);
  if (result.success) return result.data;
  const [{ path: where, message }] = result.error.issues;
  const name = where[0] as string | undefined;
  if (name === 'remotes') throw badInput(`${path}, ${where.join('.')}: ${message}.`);
  throw badInput(
    name ? (words) => `The setting ${where.join('.')}${words.setting(name)}: ${message}.` : `${path}: ${message}.`,
  );
}

function readConfig(path: string): Record<string, unknown> {
  let config: unknown;
  try {
    // A plain error does not quote its line, which may hold a password.
    config = lazyPackage('yaml').parse(readFileSync(path, 'utf8'), { prettyErrors: false }) ?? {};
  } catch (error) {
    throw badInput(`Cannot read the config file ${path}: ${(error as Error).message}`);
  }
  if (typeof config !== 'object' || Array.isArray(config))
    throw badInput(`${path} must be a JSON or YAML object of settings.`);
  return config as Record<string, unknown>;
}
