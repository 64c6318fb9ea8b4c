/** Someone whom scarce things are shared with. */
export interface Caller {
  /** Gave no token, or a wrong one. */
  readonly anonymous: boolean;
  /** Tells callers apart. All that have none count as one. */
  readonly name?: string;
  /** Is held to a share even while nobody else wants the rest. */
  readonly limited?: boolean;
}

/** Whoever gives the token, from any address. */
export const OPERATOR: Caller = { anonymous: false, name: 'operator' };

const callers = new WeakMap<AbortSignal, Caller>();

/** All the work of a request or a job carries its signal, so the signal says whose work it is. */
export function workFor(caller: Caller, signal: AbortSignal): void {
  callers.set(signal, caller);
}

/** The work of a command, and what a gateway does for itself, has no caller. */
export function callerOf(signal: AbortSignal | undefined): Caller {
  return (signal && callers.get(signal)) ?? { anonymous: true, name: 'gateway' };
}
