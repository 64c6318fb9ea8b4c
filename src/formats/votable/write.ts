import { noticeKey, type Notice } from '../../table/notice.js';
import type { Column, Table } from '../../table/table.js';
import { MISSING_LONG } from '../write/row-syntaxes.js';
import { textRows } from '../write/text-rows.js';
import { escapeXml, xmlAttributes } from './xml.js';

export interface Info {
  readonly name: string;
  readonly value: string;
  readonly content?: string;
}

interface VotableOptions {
  readonly before?: readonly Info[];
  /** Asked once the rows have ended. */
  readonly after?: () => readonly Info[];
  /** With this, a failure among the rows is told after the table, in a well-formed document, rather than thrown. */
  readonly afterFailure?: (error: unknown) => readonly Info[];
  /** Attributes of a FIELD, in place of the usual ones or beside them: a service may promise `datatype="char"`. */
  readonly fieldAttributes?: (column: Column) => Readonly<Record<string, string | undefined>>;
}

/** Marks a list of text, written as JSON: VOTable's own form needs the longest item known before the first row. */
export const TEXT_LIST_XTYPE = 'skygraph:list';

const OPENING =
  '<?xml version="1.0" encoding="UTF-8"?>\n' +
  '<VOTABLE version="1.4" xmlns="http://www.ivoa.net/xml/VOTable/v1.3">\n<RESOURCE type="results">\n';
const CLOSING = '</RESOURCE>\n</VOTABLE>\n';

/** VOTable 1.4 in TABLEDATA, the form that every client reads. A failure before the first row is always thrown. */
export async function* writeVotable(table: Table, options: VotableOptions = {}): AsyncGenerator<Uint8Array> {
  const fields = fieldElements(table.columns, options);
  const head = `${OPENING}${infoElements(options.before)}<TABLE>\n${fields}<DATA><TABLEDATA>\n`;
  let begun = false;
  let after: readonly Info[] | undefined;
  try {
    for await (const chunk of textRows(table, head, 'votable')) {
      begun = true;
      yield chunk;
    }
    after = [...(options.after?.() ?? []), ...(table.notices?.() ?? []).map(noticeInfo)];
  } catch (error) {
    if (!begun || !options.afterFailure) throw error;
    after = options.afterFailure(error);
  }
  yield Buffer.from(`</TABLEDATA></DATA>\n</TABLE>\n${infoElements(after)}${CLOSING}`);
}

/** A document with no table, such as a service's error reply. */
export function votableOfInfos(infos: readonly Info[]): string {
  return `${OPENING}${infoElements(infos)}${CLOSING}`;
}

/** A document that describes columns and holds no rows. */
export function votableOfColumns(columns: readonly Column[]): string {
  return `${OPENING}<TABLE>\n${fieldElements(columns, {})}</TABLE>\n${CLOSING}`;
}

function noticeInfo(notice: Notice): Info {
  return { name: noticeKey(notice), value: String(notice.count ?? true), content: notice.message };
}

function infoElements(infos: readonly Info[] = []): string {
  return infos
    .map(({ name, value, content }) => {
      const start = `<INFO${xmlAttributes({ name, value })}`;
      return content ? `${start}>${escapeXml(content)}</INFO>\n` : `${start}/>\n`;
    })
    .join('');
}

function fieldElements(columns: readonly Column[], { fieldAttributes }: VotableOptions): string {
  return columns
    .map((column) => {
      const { name, type, array, unit, ucd, description } = column;
      const attributes = xmlAttributes({
        name,
        datatype: type === 'text' ? 'unicodeChar' : type,
        arraysize: type === 'text' || array ? '*' : undefined,
        xtype: type === 'text' && array ? TEXT_LIST_XTYPE : undefined,
        unit: unit || undefined,
        ucd: ucd || undefined,
        ...fieldAttributes?.(column),
      });
      const content =
        (description ? `<DESCRIPTION>${escapeXml(description)}</DESCRIPTION>` : '') +
        (type === 'long' && array ? `<VALUES null="${MISSING_LONG}"/>` : '');
      return content ? `<FIELD${attributes}>${content}</FIELD>\n` : `<FIELD${attributes}/>\n`;
    })
    .join('');
}
