import type { GatewaySession } from '../src/gateway/open-gateway.js';
import type { Point } from '../src/federation/point.js';
import { Pacer, type ListTraits } from './pacer.js';
import type { ValuesChoice } from './point-values.js';

/** What the resolvers of one request share. */
export class ResolverContext {
  readonly pacer: Pacer;
  /** The mutations that have been carried out, by their names in the answer. */
  readonly written: string[] = [];
  // Apollo gives resolvers a shallow copy, so what changes is held in objects.
  private readonly begun = { writing: false };
  private readonly beforeResolving: ((variables: object) => void)[] = [];
  private readonly shared = new Map<unknown, unknown>();

  constructor(
    readonly session: GatewaySession,
    private readonly checkToken: () => void,
    /** Whether the answer's text passes through `directLists`, so that lists may be written there. */
    readonly writesLists = true,
  ) {
    this.pacer = new Pacer(session.signal);
  }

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

  /** Charges the request for values of its answer. */
  spend(values: number): void {
    this.session.quota?.spendValues(values);
    this.pacer.count(values);
  }

  spendOnError(error: Error, values: number): void {
    this.session.quota?.spendOnError(error, values);
    this.pacer.count(values);
  }

  /** A list as graphql-js should be given it, so that other requests get in between its items. */
  pace(items: readonly unknown[], list: ListTraits): Iterable<unknown> {
    return this.pacer.pace(items, list);
  }

  /** What a resolver gives for the values of a point. */
  json(choice: ValuesChoice, point: Point): object {
    return choice.objectOf(point);
  }

  /** `complete` is given the variables as graphql-js has made them, before any resolver sees them. */
  onVariables(complete: (variables: object) => void): void {
    this.beforeResolving.push(complete);
  }

  /** Comes before each resolver of a root field. */
  completeVariables(variables: object): void {
    this.beforeResolving.pop()?.(variables);
  }

  /** What `make` gives, made once for the request: a DataLoader, for one. */
  once<T>(make: (session: GatewaySession, pacer: Pacer) => T): T {
    if (!this.shared.has(make)) this.shared.set(make, make(this.session, this.pacer));
    return this.shared.get(make) as T;
  }
}
