import { randomUUID } from 'node:crypto';
import { type FileHandle, open, unlink } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { badInput } from '../errors.js';

/** A temporary file that has no name once open, so that even a killed process leaves nothing. */
export async function openNamelessFile(): Promise<FileHandle> {
  const path = join(tmpdir(), `skygraph-${randomUUID()}`);
  const file = await open(path, 'wx+', 0o600);
  await unlink(path);
  return file;
}

/** A failure to write such a file, in words for the user if the disk is full. */
export function noRoomFor(error: unknown): unknown {
  if ((error as NodeJS.ErrnoException).code !== 'ENOSPC') return error;
  return badInput(`There is no room for temporary rows in ${tmpdir()}. Set TMPDIR to a larger disk.`);
}
