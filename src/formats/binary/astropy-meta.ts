import type { Column } from '../../table/table.js';
import { lazyPackage } from '../../lazy-package.js';

export type ColumnNotes = Pick<Column, 'unit' | 'ucd' | 'description'>;

/** What astropy's YAML, which it keeps in Parquet and FITS files, says of each column. Broken YAML says nothing. */
export function astropyNotes(yaml: string): Map<string, ColumnNotes> {
  const notes = new Map<string, ColumnNotes>();
  let entries: unknown;
  try {
    entries = member(lazyPackage('yaml').parseDocument(yaml, { logLevel: 'silent' }).toJS(), 'datatype');
  } catch {
    return notes;
  }
  for (const entry of Array.isArray(entries) ? entries : []) {
    notes.set(String(member(entry, 'name')), {
      unit: text(member(entry, 'unit')),
      ucd: text(member(member(entry, 'meta'), 'ucd')),
      description: text(member(entry, 'description')),
    });
  }
  return notes;
}

/** A column with only the notes that say something. The first source that has each one wins. */
export function withNotes(column: Column, ...sources: (ColumnNotes | undefined)[]): Column {
  const notes = (['unit', 'ucd', 'description'] as const).flatMap((key) => {
    const value = sources.map((source) => source?.[key]?.trim()).find(Boolean);
    return value ? [[key, value]] : [];
  });
  return { ...column, ...Object.fromEntries(notes) };
}

/** Astropy writes a mapping either plainly or as an ordered map. */
function member(mapping: unknown, key: string): unknown {
  if (mapping instanceof Map) return mapping.get(key);
  return typeof mapping === 'object' && mapping !== null ? (mapping as Record<string, unknown>)[key] : undefined;
}

function text(value: unknown): string | undefined {
  return typeof value === 'string' ? value : undefined;
}
