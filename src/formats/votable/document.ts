import { badInput, quoted } from '../../errors.js';
import { lazyPackage } from '../../lazy-package.js';
import { BinaryStream } from './binary-stream.js';
import { fieldOf } from './field.js';
import { columnNames, type Element, Metadata, type TableElement } from './metadata.js';
import { Rows } from './rows.js';

/** VOTable nests about ten deep. */
const MAX_DEPTH = 200;

/**
 * A VOTable as its text arrives. The rows of the first table that has any gather in `chosen`.
 * The parser passes over a DOCTYPE unread, so no entity is expanded and nothing is fetched.
 */
export class VotableDocument {
  readonly metadata = new Metadata();
  chosen?: { readonly table: TableElement; readonly rows: Rows };
  private readonly parser = new (lazyPackage('saxes').SaxesParser)({ xmlns: false });
  private readonly parents: Element[] = [];
  private text = '';
  private cells: string[] = [];
  private inTabledata = false;
  private stream?: BinaryStream;
  /** The parser would hold the whole of a STREAM's text in memory, so that goes round it. */
  private bypassing = false;
  private hasEnded = false;
  private isAstropys = false;

  constructor(private readonly name: string) {
    const onText = (text: string): void => {
      if (this.parents.at(-1)?.name === 'STREAM') this.streamText(text);
      else this.text += text;
    };
    this.parser.on('text', onText);
    this.parser.on('cdata', onText);
    this.parser.on('comment', (comment) => (this.isAstropys ||= comment.includes('Produced with astropy')));
    this.parser.on('opentag', ({ name, attributes }) => this.open({ name: localName(name), attributes }));
    this.parser.on('closetag', () => this.close());
    this.parser.on('error', (error) => this.malformed(error));
  }

  write(text: string): void {
    for (let at = 0; at < text.length && !this.hasEnded;)
      at = this.bypassing ? this.bypass(text, at) : this.parse(text, at);
  }

  end(): void {
    if (this.hasEnded) return;
    if (this.parents.length === 0) throw badInput(`${this.name} is not a VOTable: it has no VOTABLE element.`);
    throw badInput(`${this.name} is cut short: it ends after row ${this.chosen?.rows.count ?? 0}, before </VOTABLE>.`);
  }

  /** Rows for a table, once its fields have been checked. */
  rowsFor(table: TableElement, isBinary: boolean): Rows {
    const names = columnNames(table);
    if (names.length === 0) this.fail('its table has no FIELD elements');
    return new Rows(
      table.fields.map((element, c) => {
        const field = fieldOf(element, names[c], isBinary);
        return typeof field === 'string' ? this.fail(`column ${quoted(names[c])} has ${field}`) : field;
      }),
    );
  }

  /** Takes a STREAM's text up to the next markup, and returns where it stopped. */
  private bypass(text: string, start: number): number {
    const length = text.slice(start).search(/[<&]/);
    this.bypassing = length < 0;
    const end = this.bypassing ? text.length : start + length;
    this.streamText(text.slice(start, end));
    return end;
  }

  /** Parses all of a TABLEDATA but otherwise one tag, so that a STREAM is seen before its text. */
  private parse(text: string, start: number): number {
    const from = this.inTabledata ? text.indexOf('TABLEDATA', start) : start;
    const tagEnd = from < 0 ? -1 : text.indexOf('>', from);
    const end = tagEnd < 0 ? text.length : tagEnd + 1;
    this.parser.write(text.slice(start, end));
    return end;
  }

  private open(element: Element): void {
    const { name } = element;
    if (this.parents.length === 0 && name.toUpperCase() !== 'VOTABLE') {
      throw badInput(`${this.name} is not a VOTable: its outermost element is ${quoted(name)}.`);
    }
    if (this.parents.length > MAX_DEPTH) this.fail('its elements nest too deep');
    if (name === 'TD' || this.parents.at(-1)?.name !== 'TD') this.text = '';
    if (name === 'TR') this.cells = [];
    else if (name === 'TABLEDATA') this.inTabledata = true;
    else if (name === 'STREAM') this.openStream(element);
    else if (name !== 'TD') this.metadata.open(element, this.parents);
    this.parents.push(element);
  }

  private close(): void {
    const element = this.parents.pop()!;
    if (element.name === 'TD') {
      this.cells.push(this.text);
    } else if (element.name === 'TR') {
      this.rowsHere(false)?.addTexts(this.cells);
    } else if (element.name === 'TABLEDATA') {
      this.inTabledata = false;
    } else if (element.name === 'STREAM') {
      this.stream?.end();
      this.stream = undefined;
      this.bypassing = false;
    } else {
      this.metadata.close(element, this.text, this.parents.at(-1));
    }
    this.hasEnded = this.parents.length === 0;
  }

  /** Notes that the open table has rows, and gives where they go if it is the one being read. */
  private rowsHere(isBinary: boolean): Rows | undefined {
    const table = this.metadata.tables.at(-1) ?? this.fail('it has rows outside any TABLE');
    table.hasRows = true;
    if (!table.isMeta) this.chosen ??= { table, rows: this.rowsFor(table, isBinary) };
    return this.chosen?.table === table ? this.chosen.rows : undefined;
  }

  private openStream({ attributes: { href, encoding = 'base64' } }: Element): void {
    this.bypassing = true;
    const serialization = this.parents.at(-1)?.name ?? '';
    const isInline = href === undefined && encoding === 'base64';
    if ((isInline && serialization.startsWith('BINARY')) || !this.rowsHere(true)) return;
    if (href !== undefined) this.fail(`its rows are kept at ${quoted(href)}, and nothing that a file names is fetched`);
    this.fail(`its rows are ${serialization} in ${quoted(encoding)}. Save it as TABLEDATA, BINARY or BINARY2`);
  }

  private streamText(text: string): void {
    const rows = !this.stream && /\S/.test(text) ? this.rowsHere(true) : undefined;
    if (rows) {
      const dialect = { hasFlags: this.parents.at(-2)?.name === 'BINARY2', countsSteps: this.isAstropys };
      this.stream = new BinaryStream(rows, dialect, (reason) => this.fail(reason));
    }
    this.stream?.write(text);
  }

  private malformed({ message }: Error): void {
    const [, line, reason = message] = /^(\d+):\d+: (.*?)\.?$/.exec(message) ?? [];
    if (this.hasEnded) return;
    const remedy = reason === 'undefined entity' ? ' (those that a DOCTYPE defines are never expanded)' : '';
    const row = this.chosen ? `, after row ${this.chosen.rows.count}` : '';
    throw badInput(`${this.name} is not well-formed XML at line ${line}${row}: ${reason}${remedy}.`);
  }

  private fail(reason: string): never {
    throw badInput(`${this.name} cannot be read: ${reason}.`);
  }
}

function localName(name: string): string {
  return name.slice(name.indexOf(':') + 1);
}
