import type { Session } from '../src/federation/session.js';

/** What the resolvers of one request share. */
export class Context {
  // Apollo gives resolvers a shallow copy, so what changes is held in objects.
  private readonly begun = { writing: false };
  private readonly shared = new Map<unknown, unknown>();

  constructor(
    readonly session: Session,
    private readonly checkToken: () => void,
  ) {}

  /** Whether a resolver has begun to write, after which the request must not be run again. */
  get writes(): boolean {
    return this.begun.writing;
  }

  /** Comes before any write. It throws unless the caller gave the token. */
  authorizeWrite(): void {
    this.checkToken();
    this.beginWrite();
  }

  /** In its place, for a write that needs no token. */
  beginWrite(): void {
    this.begun.writing = true;
  }

  /** What `make` gives, made once for the request: a DataLoader, for one. */
  once<T>(make: (session: Session) => T): T {
    if (!this.shared.has(make)) this.shared.set(make, make(this.session));
    return this.shared.get(make) as T;
  }
}
