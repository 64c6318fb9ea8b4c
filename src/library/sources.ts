import type { Catalog } from '../catalog/catalog.js';
import { arrayCatalog } from '../catalog/inline-catalog.js';
import { badInput } from '../errors.js';
import type { FileCatalogs } from '../gateway/file-catalogs.js';
import { ARRAYS, checked, FILE_SOURCE } from './options.js';

/** A catalog's name, or what opens a file or arrays as one. A retry does not open them again. */
export function readSource(source: unknown, what: string, files: FileCatalogs): string | (() => Promise<Catalog>) {
  if (typeof source === 'string') return source;
  if (typeof source !== 'object' || source === null || Array.isArray(source))
    throw badInput(`${what} must be a catalog's name, { file } or { ra, dec }.`);
  let opening: Promise<Catalog> | undefined;
  if ('file' in source) {
    const { file, skipBadRows, ...columns } = checked(FILE_SOURCE, source, what);
    return () => (opening ??= files.open(file, columns, skipBadRows));
  }
  const arrays = checked(ARRAYS, source, what);
  const open = arrayCatalog(what, arrays);
  return () => (opening ??= open());
}
