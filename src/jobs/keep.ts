import { importCatalog, type StoreOptions } from '../import/import-catalog.js';
import { readAstrometry } from '../import/columns/astrometry.js';
import type { CatalogSource, Roles, SourceBatch } from '../import/source/catalog-source.js';
import { chooseRoles, type ChosenRoles } from '../import/columns/roles.js';
import { badInput, quoted } from '../errors.js';
import type { Column } from '../table/table.js';
import { listVersions } from '../store/directory.js';
import { option, phrase } from '../vocabulary.js';
import type { GatewayWithJobs, Job } from './jobs.js';
import type { JobResult } from './result.js';

/** Imports a job's result into the first database, as a catalog that outlives the job. */
export async function keepResult(
  job: Job,
  { databases, jobs, registry }: GatewayWithJobs,
  options: StoreOptions,
): Promise<void> {
  const source = sourceOf(await jobs.result(job), job.rowCount);
  // The importer knows only its own database, and names it in its refusal.
  if (await registry.find(options.name)) {
    const taken = phrase`${option('name')}: there is a catalog named ${quoted(options.name)}`;
    if (!(await listVersions(databases[0])).has(options.name))
      throw badInput(phrase`${taken} outside the first database. Choose another name.`);
    if (!options.replace) throw badInput(phrase`${taken}. Give ${option('replace', true)} to replace it.`);
  }
  await importCatalog(source, databases[0], options);
  registry.expire();
}

function sourceOf(result: JobResult, rowCount: number): CatalogSource {
  // A column that Skygraph once derived is now one of the table's own.
  const columns = result.columns.map((column) => ({ ...column, derived: undefined }));
  const roles = result.roles!;
  if (![roles.ra, roles.dec].every((name) => columns.some((column) => column.name === name))) {
    throw badInput(
      `A catalog needs positions. Run the job again with ${quoted(roles.ra)} and ${quoted(roles.dec)} among its columns.`,
    );
  }
  const chosen = choose(columns, roles);
  async function* batches(): AsyncGenerator<SourceBatch> {
    let rows = 0;
    for await (const batch of result.batches) {
      const { faults, ...astrometry } = readAstrometry(chosen, batch);
      if (faults.length > 0) throw badInput(`Row ${rows + faults[0].row + 1} of the result: ${faults[0].message}.`);
      const numbers = Float64Array.from({ length: batch.length }, () => ++rows);
      yield { ...batch, ...astrometry, numbers, places: numbers, progress: rows / rowCount };
    }
  }
  const describePlace = (place: number): string => `Row ${place} of the result`;
  return { columns, roles, idGuessed: false, batches: batches(), describePlace, close: async () => undefined };
}

/** Just these roles, with their units read as an import reads them. What merely looks like an error is left out. */
function choose(columns: readonly Column[], { ra, dec, sigma, motion }: Roles): ChosenRoles {
  const flags = { ra, dec, ...(motion && { ...motion, epoch: String(motion.epoch) }) };
  const guessed = chooseRoles(columns, flags);
  const wasGuessed = sigma === undefined || String(sigma) === String(guessed.roles.sigma);
  const chosen = wasGuessed ? guessed : chooseRoles(columns, { ...flags, sigma: String(sigma) });
  return { ...chosen, sigma: sigma === undefined ? undefined : chosen.sigma, motion: motion && chosen.motion };
}
