// The field `values` of a point. What it needs to know of the columns is worked out once for all the points of a page.
import type { Catalog } from '../src/catalog/catalog.js';
import { columnIndex, isKeyColumn, ownColumns } from '../src/catalog/columns.js';
import type { Point } from '../src/federation/point.js';
import type { ByteWriter } from '../src/formats/write/byte-writer.js';
import { writeJson } from '../src/formats/write/json.js';
import { toJson } from '../src/table/table.js';

/** In place of a column's place among a point's values. */
const KEY = { id: -1, ra: -2, dec: -3 };
const CLOSE_OBJECT = '}'.charCodeAt(0);

const known = new WeakMap<Catalog, WeakMap<object, ValuesChoice>>();

/** Some columns of a catalog, under the names that they were asked for by. */
export class ValuesChoice {
  readonly columns: readonly number[];
  /** Each once, in the order that the keys of an object have. */
  private readonly entries: readonly (readonly [name: string, column: number])[];
  private labels?: readonly Buffer[];
  /** Where the columns are among the values of points that were read with `read`, or undefined if one is not. */
  private latest?: { read: Point['columns']; places: readonly number[] | undefined };

  private constructor(
    private readonly catalog: Catalog,
    names?: readonly string[] | null,
  ) {
    const { columns } = catalog.shape;
    this.columns = names ? names.map((name) => columnIndex(catalog, name)) : ownColumns(catalog);
    this.entries = Object.entries(Object.fromEntries(this.columns.map((c, k) => [names?.[k] ?? columns[c].name, c])));
  }

  /** Without names, all the columns of the user's own table. */
  static of(catalog: Catalog, names?: readonly string[] | null): ValuesChoice {
    const own = known.get(catalog) ?? known.set(catalog, new WeakMap()).get(catalog)!;
    const key = names ?? catalog;
    return own.get(key) ?? own.set(key, new ValuesChoice(catalog, names)).get(key)!;
  }

  /** Whether the point was read with them all, as the other methods need. */
  isIn(point: Point): boolean {
    return this.placesIn(point) !== undefined;
  }

  objectOf(point: Point): object {
    const places = this.placesIn(point)!;
    return Object.fromEntries(this.entries.map(([name], k) => [name, jsonAt(point, places[k])]));
  }

  /** Writes the JSON of that object. */
  write(out: ByteWriter, point: Point): void {
    const places = this.placesIn(point)!;
    const labels = (this.labels ??= this.entries.map(([name], k) =>
      Buffer.from(`${k ? ',' : '{'}${JSON.stringify(name)}:`),
    ));
    if (labels.length === 0) out.text('{');
    for (let k = 0; k < labels.length; k++) {
      out.copy(labels[k]);
      writeJson(out, jsonAt(point, places[k]));
    }
    out.byte(CLOSE_OBJECT);
  }

  private placesIn({ columns: read }: Point): readonly number[] | undefined {
    if (this.latest && this.latest.read === read) return this.latest.places;
    const { key } = this.catalog.shape;
    const placeOf = new Map(read?.map((column, place) => [column, place]));
    const places = this.entries.map(([, column]) => {
      if (!isKeyColumn(this.catalog, column)) return placeOf.get(column);
      return column === key.id ? KEY.id : column === key.ra ? KEY.ra : KEY.dec;
    });
    this.latest = { read, places: places.includes(undefined) ? undefined : (places as number[]) };
    return this.latest.places;
  }
}

function jsonAt(point: Point, place: number): unknown {
  if (place >= 0) return toJson(point.values![place]);
  return place === KEY.id ? point.id : place === KEY.ra ? point.ra : point.dec;
}
