import { CatalogChanged } from '../catalog/catalog.js';
import type { Gateway } from '../federation/session.js';

const ATTEMPTS = 3;

/**
 * Runs a query again, on the new version, if a catalog is replaced under it. Each attempt must open a session of its
 * own, and send nothing. `errorsOf` is for a query that gives its errors in its result rather than throw them.
 */
export async function retryOnChange<T>(
  gateway: Gateway,
  attempt: () => Promise<T>,
  errorsOf: (result: T) => readonly unknown[] = () => [],
): Promise<T> {
  for (let count = 1; count < ATTEMPTS; count++) {
    try {
      const result = await attempt();
      if (!errorsOf(result).some((error) => error instanceof CatalogChanged)) return result;
    } catch (error) {
      if (!(error instanceof CatalogChanged)) throw error;
    }
    gateway.registry.expire();
  }
  return attempt();
}
