import { byKey, byUcd, type Candidate } from './candidates.js';

const ID_KEYS = 'id sourceid objid objectid targetid srcid uid designation mainid source sourcename'.split(' ');
const NAME_KEYS = 'name objectname objname object target star identifier hip 2mass number seq index recno'.split(' ');

/** The column likeliest to name the rows. A wrong guess costs little: repeats or gaps bring row numbers instead. */
export function guessId(all: readonly Candidate[]): Candidate | undefined {
  const scalars = all.filter(({ column }) => !column.array && column.type !== 'boolean');
  const exact = scalars.filter(({ column }) => column.type === 'long' || column.type === 'text');
  const suffixed = exact.filter(({ key }) => /(name|num)$/.test(key));
  const labelled = [...byUcd(scalars, 'meta.id', 'meta.main'), ...byUcd(scalars, 'id_main')][0];
  return (
    // Gaia labels its designation as the main id, but its source_id is what other tables refer to.
    (labelled?.key === 'designation' ? byKey(exact, 'sourceid') : undefined) ??
    labelled ??
    byKey(scalars, ...ID_KEYS) ??
    exact.find(({ index, name }) => index === 0 && /(id|Id|ID)$/.test(name)) ??
    byKey(exact, ...NAME_KEYS) ??
    byUcd(exact, 'meta.id').find(({ ucd }) => ucd.length === 1) ??
    exact.find(({ key }) => /(obj|object|source|src)id$/.test(key)) ??
    (suffixed.length === 1 ? suffixed[0] : undefined)
  );
}
