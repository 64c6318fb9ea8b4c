import type { RunnerLog } from '../jobs/runner.js';

/** A log that passes its warnings and errors on as text, with their causes, and drops the rest. */
export function warningLog(warn: (message: string) => void): RunnerLog {
  const ignore = (): void => undefined;
  const report = (first: unknown, message?: string): void => {
    const cause = (first as { err?: Error } | undefined)?.err?.message;
    warn(`${message ?? String(first)}${cause ? ` (${cause})` : ''}`);
  };
  const log: RunnerLog = { debug: ignore, info: ignore, warn: report, error: report, child: () => log };
  return log;
}
