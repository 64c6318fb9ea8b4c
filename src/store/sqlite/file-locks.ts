import { existsSync, readdirSync, rmSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import Sqlite from 'better-sqlite3';

/** Locks are named for a version. Nothing else beside the database is ever removed. */
const VERSION_LOCK = /^[0-9a-f]{16}(-[a-z]+)?$/;

/** Named locks. Each is SQLite's own, on a file beside the database, so the system frees it when its process dies. */
export class FileLocks {
  private readonly held = new Map<string, Sqlite.Database>();
  private readonly stem: string;

  constructor(databasePath: string) {
    this.stem = `${databasePath}-lock-`;
  }

  take(name: string): boolean {
    if (this.held.size === 0) this.clearAbandoned();
    return this.held.has(name) || this.acquire(name);
  }

  close(): void {
    for (const name of this.held.keys()) this.release(name);
  }

  private clearAbandoned(): void {
    const prefix = basename(this.stem);
    for (const file of readdirSync(dirname(this.stem))) {
      const name = file.slice(prefix.length);
      if (file.startsWith(prefix) && VERSION_LOCK.test(name) && this.acquire(name)) this.release(name);
    }
  }

  private acquire(name: string): boolean {
    const file = this.stem + name;
    const lock = new Sqlite(file, { timeout: 0 });
    try {
      lock.exec('PRAGMA journal_mode = MEMORY; BEGIN EXCLUSIVE');
      // A file that its last holder removed meanwhile keeps nobody out.
      if (existsSync(file)) this.held.set(name, lock);
    } catch (error) {
      if ((error as { code?: string }).code !== 'SQLITE_BUSY' && existsSync(file)) throw error;
    } finally {
      if (!this.held.has(name)) lock.close();
    }
    return this.held.has(name);
  }

  /** The file goes while it is still locked, so that no other process is holding it. */
  private release(name: string): void {
    rmSync(this.stem + name, { force: true });
    this.held.get(name)!.close();
    this.held.delete(name);
  }
}
