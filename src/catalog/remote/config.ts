import { z } from 'zod';
import { columnKeys } from '../../import/source/column-keys.js';
import { tableName } from './adql-text.js';
import { isHost } from './redirects.js';

const positive = z.number().positive();
const count = z.int().positive();
const address = z.url({ protocol: /^https?$/, error: 'it must be an http or https address' }).optional();
const range = (bound: z.ZodNumber): z.ZodOptional<z.ZodTuple<[z.ZodNumber, z.ZodNumber], null>> =>
  z
    .tuple([bound, bound])
    .refine(([least, most]) => least <= most, 'the least must come first')
    .optional();

/** Narrower cones than this would be too many to ask for. */
export const LEAST_MAX_RADIUS_DEG = 0.01;

/** docs/remote-archives.md describes each key. */
const REMOTE = z
  .strictObject({
    name: z.string().regex(/^(?!\s*$)\P{Cc}+$/u, 'it must be a name with no control characters'),
    cone: address,
    tap: address,
    table: z
      .string()
      .refine(tableName, 'it must be a table name such as II/246/out, or one as ADQL writes it')
      .transform(tableName)
      .optional(),
    token: z
      .string()
      .regex(/^[!-~]+$/, 'it must be printable ASCII with no spaces')
      .optional(),
    redirectHosts: z.array(z.string().refine(isHost, 'it must be a host, or host:port')).default([]),
    ...columnKeys(z.string().min(1)),
    sigmaRangeArcsec: range(positive),
    maxMotionMasPerYear: positive.optional(),
    epochRange: range(z.number()),
    approximateRows: positive.optional(),
    uploads: z.boolean().default(true),
    maxRows: z.int().min(2).default(20_000),
    maxRadiusDeg: z.number().min(LEAST_MAX_RADIUS_DEG).max(90).default(30),
    maxReplyBytes: count.default(64 * 2 ** 20),
    concurrency: count.default(4),
    timeoutSeconds: positive.max(3600).default(20),
    retries: z.int().min(0).max(10).default(3),
  })
  .refine(({ cone, tap }) => (cone === undefined) !== (tap === undefined), 'give either cone or tap')
  .refine(({ tap, table }) => (tap === undefined) === (table === undefined), 'tap and table go together');

export const REMOTES = z
  .array(REMOTE)
  .refine((all) => new Set(all.map(({ name }) => name)).size === all.length, 'two of them have the same name')
  .default([]);

export type RemoteConfig = z.infer<typeof REMOTE>;
