export type Param = number | bigint | string | Uint8Array | null;

/** A statement or a part of one. Values travel only in `params`, so users' text is never read as SQL. */
export class Sql {
  constructor(
    readonly text: string,
    readonly params: readonly Param[] = [],
  ) {}
}

/** Splices in each `Sql`, and binds anything else. */
export function sql(strings: TemplateStringsArray, ...values: (Sql | Param)[]): Sql {
  let text = strings[0];
  const params: Param[] = [];
  for (let index = 0; index < values.length; index++) {
    const value = values[index];
    if (value instanceof Sql) {
      text += value.text;
      for (const param of value.params) params.push(param);
    } else {
      // A bigint reaches MySQL as text, and text would be compared with an integer as a double.
      text += typeof value === 'bigint' ? 'CAST(? AS SIGNED)' : '?';
      params.push(value);
    }
    text += strings[index + 1];
  }
  return new Sql(text, params);
}

/** SQL that the code itself wrote. */
export function raw(text: string): Sql {
  return new Sql(text);
}

export const NOTHING = raw('');

/** The name of a table, column or index. Both engines take backticks. */
export function identifier(name: string): Sql {
  return new Sql(`\`${name.includes('`') ? name.replaceAll('`', '``') : name}\``);
}

export function join(parts: readonly Sql[], separator = ', '): Sql {
  const params: Param[] = [];
  let text = '';
  for (let k = 0; k < parts.length; k++) {
    text += k === 0 ? parts[k].text : separator + parts[k].text;
    for (const param of parts[k].params) params.push(param);
  }
  return new Sql(text, params);
}

/** For `IN (...)`. The last value is repeated up to a round length, so that few statements need preparing. */
export function valueList(values: readonly Param[]): Sql {
  return join(
    Array.from({ length: roundLength(values.length) }, (_, i) => sql`${values[Math.min(i, values.length - 1)]}`),
  );
}

/** The next of 1, 2, 3, 4, 6, 8, 12, 16, 24... */
export function roundLength(length: number): number {
  const power = 2 ** Math.ceil(Math.log2(length));
  return power * 0.75 >= length ? power * 0.75 : power;
}

/** MySQL 8 does not take a bound number here. */
export function limit(rows: number): Sql {
  return raw(`LIMIT ${Math.floor(rows)}`);
}

export function* chunksOf<T>(items: readonly T[], size: number): Generator<T[]> {
  for (let start = 0; start < items.length; start += size) yield items.slice(start, start + size);
}
