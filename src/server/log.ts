import { pino, type Logger } from 'pino';
import type { Settings } from '../gateway/settings.js';

/** Whoever knows a job's id may read and delete it, and a driver's message may quote one. Its start tells jobs apart. */
const JOB_ID = /(?<![0-9a-f])([0-9a-f]{8})[0-9a-f]{24}(?![0-9a-f])/g;

/** JSON lines on standard error. */
export function openLog({ logLevel }: Settings): Logger {
  return pino(
    {
      level: logLevel,
      serializers: { err: describeError, req: ({ method }: { method: string }) => ({ method }) },
      hooks: { streamWrite: (line) => line.replace(JOB_ID, '$1...') },
    },
    process.stderr,
  );
}

/** Drivers hang the failed command on their errors, with its arguments: for a login, the password. */
function describeError(error: unknown): object {
  const { type, message, stack, code } = pino.stdSerializers.err(
    error instanceof Error ? error : new Error(`${error}`),
  );
  return { type, message, stack, code };
}
