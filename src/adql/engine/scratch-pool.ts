import type { Limits } from '../../federation/limits.js';
import { packagePath } from '../../package-root.js';
import { ScratchPool } from '../../store/scratch/pool.js';

export function openScratchPool({ maxScratchBytes }: Limits): ScratchPool {
  return new ScratchPool(packagePath('dist/src/adql/engine/scratch-main.js'), maxScratchBytes);
}
