import { DatabaseError, type Failure } from '../database.js';
import type { DriverError } from './connection.js';

const FAILURES: Partial<Record<number, Failure>> = {
  1146: 'missingTable',
  1932: 'missingTable',
  1054: 'missingColumn',
  1044: 'noAccess',
  1049: 'noAccess',
  1142: 'noAccess',
  1143: 'noAccess',
  1356: 'noAccess',
  1062: 'duplicateKey',
};

/** The driver's own message names options that a URL does not have. */
const NEEDS_KEY =
  "the account's SHA-2 password can be sent only over TLS or under the server's RSA key. Use TLS, or add " +
  'server-public-key-path=FILE to the URL, or on a trusted network get-server-public-key=true';

export function databaseError(label: string, { errno = 0, code, message }: DriverError): DatabaseError {
  const cause = message.includes('allowPublicKeyRetrieval') ? NEEDS_KEY : message || String(code);
  return new DatabaseError(label, cause, FAILURES[errno] ?? 'other');
}
