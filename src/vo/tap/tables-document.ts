// VOSI 1.1 tables.
import { adqlName } from '../adql/names.js';
import { TAP_SCHEMA } from '../adql/table-names.js';
import { fieldType } from '../result.js';
import { element, optional, type Xml, xmlDocument, XSI } from '../xml.js';
import type { ListedColumn, ListedSchema, ListedTable } from './schemas.js';

const NAMESPACES = {
  'xmlns:vosi': 'http://www.ivoa.net/xml/VOSITables/v1.0',
  'xmlns:vs': 'http://www.ivoa.net/xml/VODataService/v1.1',
  ...XSI,
};

export function tablesDocument(schemas: readonly ListedSchema[], withColumns: boolean): string {
  const elements = schemas.map(({ name, description, tables }) =>
    element('schema', [
      element('name', name),
      element('description', description),
      ...tables.map((table) => element('table', tableContent(table, withColumns), { type: 'table' })),
    ]),
  );
  return xmlDocument(element('vosi:tableset', elements, NAMESPACES));
}

export function tableDocument(table: ListedTable): string {
  return xmlDocument(element('vosi:table', tableContent(table, true), { ...NAMESPACES, type: 'table' }));
}

function tableContent(table: ListedTable, withColumns: boolean): (Xml | undefined)[] {
  const { fullName, description, columns, foreignKeys } = table;
  const head = [element('name', fullName), optional('description', description)];
  if (!withColumns) return head;
  const keys = foreignKeys.map(({ from, table, to }) =>
    element('foreignKey', [
      element('targetTable', table),
      element('fkColumn', [element('fromColumn', from), element('targetColumn', to)]),
    ]),
  );
  return [...head, ...columns.map((column) => columnElement(column, fullName.startsWith(`${TAP_SCHEMA}.`))), ...keys];
}

function columnElement(column: ListedColumn, standard: boolean): Xml {
  const { datatype, arraysize, xtype } = fieldType(column);
  const content = [
    element('name', adqlName(column.name)),
    optional('description', column.description),
    optional('unit', column.unit),
    optional('ucd', column.ucd),
    element('dataType', datatype, { 'xsi:type': 'vs:VOTableType', arraysize, extendedType: xtype }),
    column.indexed ? element('flag', 'indexed') : undefined,
  ];
  return element('column', content, { std: String(standard) });
}
