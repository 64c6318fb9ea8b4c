import { writeFile } from 'node:fs';
import { constants, getPriority, setPriority } from 'node:os';

/** For a process or thread that works for one query. Where cores are short, the gateway then comes first. */
export function lowerPriority({ ownSession = false } = {}): void {
  const { PRIORITY_BELOW_NORMAL, PRIORITY_LOW } = constants.priority;
  const priority = Math.min(PRIORITY_LOW, Math.max(0, getPriority()) + PRIORITY_BELOW_NORMAL);
  setPriority(priority);
  // Linux may share the cores between sessions first, by a priority of their own.
  if (ownSession && process.platform === 'linux') writeFile('/proc/self/autogroup', String(priority), () => undefined);
}

/** It does nothing but on Linux, as elsewhere a priority belongs to the whole process. */
export function lowerThisThread(): void {
  if (process.platform === 'linux') lowerPriority();
}
