// VOSI 1.1 tables.
import { adqlName } from '../../adql/language/names.js';
import { TAP_SCHEMA } from '../../adql/language/table-names.js';
import { fieldType } from '../result.js';
import { element, optional, type Xml, xmlDocument, XSI } from '../xml.js';
import type { ListedColumn, ListedSchema, ListedTable } from './schemas.js';

const NAMESPACES = {
  'xmlns:vosi': 'http://www.ivoa.net/xml/VOSITables/v1.0',
  'xmlns:vs': 'http://www.ivoa.net/xml/VODataService/v1.1',
  ...XSI,
};

/** astroquery fails on a column without this attribute of the Gaia archive's, and VOSI's schema forbids it. */
const ESA_FLAGS = { 'xmlns:esatapplus': 'http://esa.int/xml/EsaTapPlus', 'esatapplus:flags': '0' };

type Detail = 'names' | 'columns' | 'columns for astroquery';

export function tablesDocument(schemas: readonly ListedSchema[], detail: Detail): string {
  const elements = schemas.map(({ name, description, tables }) =>
    element('schema', [
      element('name', name),
      element('description', description),
      ...tables.map((table) => element('table', tableContent(table, detail), { type: 'table' })),
    ]),
  );
  return xmlDocument(element('vosi:tableset', elements, NAMESPACES));
}

export function tableDocument(table: ListedTable): string {
  return xmlDocument(element('vosi:table', tableContent(table, 'columns'), { ...NAMESPACES, type: 'table' }));
}

function tableContent(table: ListedTable, detail: Detail): (Xml | undefined)[] {
  const { fullName, description, columns, foreignKeys } = table;
  const head = [element('name', fullName), optional('description', description)];
  if (detail === 'names') return head;
  const keys = foreignKeys.map(({ from, table, to }) =>
    element('foreignKey', [
      element('targetTable', table),
      element('fkColumn', [element('fromColumn', from), element('targetColumn', to)]),
    ]),
  );
  const attributes = {
    std: String(fullName.startsWith(`${TAP_SCHEMA}.`)),
    ...(detail === 'columns for astroquery' && ESA_FLAGS),
  };
  return [...head, ...columns.map((column) => columnElement(column, attributes)), ...keys];
}

function columnElement(column: ListedColumn, attributes: Record<string, string>): Xml {
  const { datatype, arraysize, xtype } = fieldType(column);
  const content = [
    element('name', adqlName(column.name)),
    optional('description', column.description),
    optional('unit', column.unit),
    optional('ucd', column.ucd),
    element('dataType', datatype, { 'xsi:type': 'vs:VOTableType', arraysize, extendedType: xtype }),
    column.indexed ? element('flag', 'indexed') : undefined,
  ];
  return element('column', content, attributes);
}
