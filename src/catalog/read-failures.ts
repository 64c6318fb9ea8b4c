// What a caller is told when the database of a stored catalog fails a statement.
import { quoted, SkygraphError } from '../errors.js';
import { DatabaseError, type Queryable } from '../store/database.js';
import type { AttachedTable } from '../store/descriptor.js';
import { tableFault } from '../store/mysql/attached-table.js';
import type { QueryContext } from '../query-context.js';
import { CatalogChanged, unavailable } from './catalog.js';

/** Each is said of an attached table. */
export const TABLE_FAULTS = {
  missingTable: 'is gone',
  missingColumn: 'has lost a column',
  noAccess: 'is gone or may no longer be read',
};

/** The database, with its failures told as those of one catalog. */
export function failingAs(name: string, database: Queryable, attached?: AttachedTable): Queryable {
  const explain = async (error: unknown, context?: QueryContext): Promise<never> => {
    if (!(error instanceof DatabaseError)) throw error;
    const mayBeTable = attached && error.failure !== 'other';
    const fault = mayBeTable && (await tableFault(database, attached, context).catch(() => undefined));
    if (fault) {
      const message = `The catalog ${quoted(name)} is attached to the table ${quoted(attached.name)}, which ${TABLE_FAULTS[fault]}. Restore the table, or attach the catalog again.`;
      throw new SkygraphError('CATALOG_UNAVAILABLE', message, { cause: error });
    }
    throw error.failure === 'missingTable' ? new CatalogChanged(name) : unavailable(name, error);
  };
  return {
    dialect: database.dialect,
    query: (statement, context) =>
      database.query(statement, context).catch((error: unknown) => explain(error, context)),
  };
}
