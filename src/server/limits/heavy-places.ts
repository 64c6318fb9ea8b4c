import type { Caller } from '../../caller.js';
import type { Shares } from '../../shares.js';
import { Busy } from './busy.js';

const RETRY_SECONDS = 2;

/** A heavy request never waits for a place, as it would hold its memory while it did. */
export function checkHeavyPlace(heavy: Shares, caller: Caller): void {
  const shortage = heavy.shortage(caller);
  if (shortage === 'share')
    throw new Busy(429, RETRY_SECONDS, `One caller may run ${heavy.heldBy(caller)} heavy queries at once for now.`);
  if (shortage === 'full')
    throw new Busy(
      503,
      RETRY_SECONDS,
      `The gateway is running its ${heavy.most} heavy queries, and takes only small ones.`,
    );
}
