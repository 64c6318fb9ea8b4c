// DALI examples: queries on this gateway's own catalogs, which TOPCAT offers in a menu.
import type { Catalog } from '../../catalog/catalog.js';
import { SkygraphError } from '../../errors.js';
import { PointSearch } from '../../federation/point-search.js';
import type { Session } from '../../federation/session.js';
import type { Region } from '../../region/region.js';
import { circle } from '../../region/shapes.js';
import { ARCSEC_PER_DEG } from '../../sphere/angle.js';
import type { Position } from '../../sphere/position.js';
import { adqlName } from '../../adql/language/names.js';
import { listedName } from '../../adql/language/table-names.js';
import { element, xmlDocument } from '../xml.js';

/** A menu has room for few, and each costs a search. */
const MOST_CATALOGS = 12;
/** The search for a pair grows as the square of this. */
const MOST_MATCHED = 5;
const MOST_ROWS = 1000;
const MATCH_ARCSEC = 5;

/** A catalog, and the position of one of its rows. */
interface Sample extends Position {
  readonly catalog: Catalog;
}

interface Example {
  readonly id: string;
  readonly title: string;
  readonly query: string;
  readonly tables: readonly string[];
}

export async function examplesDocument(session: Session): Promise<string> {
  const sections = (await findExamples(session)).map(({ id, title, query, tables }) => {
    const content = [
      element('h2', title, { property: 'name' }),
      element('pre', query, { property: 'query' }),
      ...[...new Set(tables)].map((table) => element('p', table, { property: 'table' })),
    ];
    return element('div', content, { id, resource: `#${id}`, typeof: 'example' });
  });
  const head = element('head', [element('title', 'Examples of ADQL')]);
  const body = element('body', sections, { vocab: 'http://www.ivoa.net/rdf/examples#' });
  return xmlDocument(element('html', [head, body], { xmlns: 'http://www.w3.org/1999/xhtml' }));
}

async function findExamples(session: Session): Promise<Example[]> {
  const { limits } = session.gateway;
  const select = `SELECT TOP ${Math.min(MOST_ROWS, limits.maxFirst)}`;
  const listing = {
    id: 'columns',
    title: 'The columns of the tables',
    query: `${select} table_name, column_name, unit, description\nFROM TAP_SCHEMA.columns`,
    tables: ['TAP_SCHEMA.columns'],
  };
  // A remote archive is slow to try things on, and is the one kind of catalog that cannot count its rows.
  const catalogs = (await session.listCatalogs()).filter(({ shape }) => shape.rowCount).slice(0, MOST_CATALOGS);
  const samples = (await Promise.all(catalogs.map((catalog) => sampleOf(catalog, session)))).filter(
    (sample) => sample !== undefined,
  );
  if (samples.length === 0) return [listing];
  const cones = samples.map((sample, k) => ({
    id: k === 0 ? 'cone' : `cone-${k + 1}`,
    title: `Rows of ${sample.catalog.name} within a degree of a position`,
    query: `${select} *\nFROM ${tableName(sample.catalog)} AS a\nWHERE ${inCone(sample)}`,
    tables: [tableName(sample.catalog)],
  }));
  return [...cones, matchExample(select, ...(await findOverlap(samples, session))), listing];
}

/** Undefined if it has no row there, or cannot be read now. */
async function sampleOf(catalog: Catalog, session: Session, region?: Region): Promise<Sample | undefined> {
  try {
    return (await new PointSearch(session, { catalog, region, index: 'ZONES' }).page(1, [])).nodes[0];
  } catch (error) {
    if (error instanceof SkygraphError && error.code === 'CATALOG_UNAVAILABLE') return undefined;
    throw error;
  }
}

/** A sample, and another catalog that has its counterpart. Failing that, a catalog is matched with itself. */
async function findOverlap(samples: readonly Sample[], session: Session): Promise<[Sample, Catalog]> {
  const tried = samples.slice(0, MOST_MATCHED);
  for (const sample of tried) {
    const region = circle(sample.ra, sample.dec, MATCH_ARCSEC / ARCSEC_PER_DEG);
    for (const { catalog } of tried) {
      if (catalog !== sample.catalog && (await sampleOf(catalog, session, region))) return [sample, catalog];
    }
  }
  return [samples[0], samples[0].catalog];
}

function matchExample(select: string, sample: Sample, other: Catalog): Example {
  const tables = [sample.catalog, other].map(tableName);
  const distance = `DISTANCE(POINT('ICRS', ${position(sample.catalog, 'a')}), POINT('ICRS', ${position(other, 'b')}))`;
  const join = `JOIN ${tables[1]} AS b\n  ON ${distance} < ${MATCH_ARCSEC}.0 / ${ARCSEC_PER_DEG}`;
  return {
    id: 'match',
    title: `Rows of ${sample.catalog.name} and ${other.name} within ${MATCH_ARCSEC} arcseconds of each other`,
    query: `${select} a.*, b.*\nFROM ${tables[0]} AS a\n${join}\nWHERE ${inCone(sample)}`,
    tables,
  };
}

function inCone({ catalog, ra, dec }: Sample): string {
  const centre = `${ra.toFixed(2)}, ${dec.toFixed(2)}`;
  return `1 = CONTAINS(POINT('ICRS', ${position(catalog, 'a')}), CIRCLE('ICRS', ${centre}, 1))`;
}

function tableName({ name }: Catalog): string {
  return listedName(name).fullName;
}

function position({ shape: { columns, key } }: Catalog, alias: string): string {
  return [key.ra, key.dec].map((index) => `${alias}.${adqlName(columns[index].name)}`).join(', ');
}
