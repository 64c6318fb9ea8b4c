// VOSI capabilities and availability.
import { GEOMETRY_CALLS } from '../../adql/language/check-geometry.js';
import { RESULT_FORMATS } from '../result.js';
import { element, optional, type Xml, xmlDocument, XSI } from '../xml.js';
import { DECLARED_FUNCTIONS } from './declared-functions.js';

const REG_EXT = 'ivo://ivoa.net/std/TAPRegExt';

/** The optional parts of ADQL that work, by group. COALESCE works too, but STILTS 3.4 calls its group an error. */
const FEATURES = {
  adqlgeo: GEOMETRY_CALLS,
  'adql-string': ['LOWER', 'UPPER', 'ILIKE'],
  'adql-sets': ['UNION', 'EXCEPT', 'INTERSECT'],
  'adql-common-table': ['WITH'],
  'adql-type': ['CAST'],
  'adql-offset': ['OFFSET'],
  'adql-unit': ['IN_UNIT'],
};

/** CASE is in no group of the standard's. This one is where DaCHS declares its own extra syntax. */
const EXTRA_KEYWORDS = 'ivo://org.gavo.dc/std/exts#extra-adql-keywords';

interface DeclaredLimits {
  readonly defaultRows: number;
  readonly uploadBytes: number;
  readonly jobKeptSeconds: number;
  readonly jobRunSeconds: number;
}

/** `base` is the service's own address, ending in /tap. */
export function capabilitiesDocument(base: string, limits: DeclaredLimits): string {
  const resource = (standardID: string, path: string, type = 'vs:ParamHTTP'): Xml => {
    const url = element('accessURL', `${base}/${path}`, { use: 'full' });
    return element('capability', [element('interface', [url], { 'xsi:type': type })], { standardID });
  };
  const capabilities = [
    tapCapability(base, limits),
    resource('ivo://ivoa.net/std/VOSI#capabilities', 'capabilities'),
    resource('ivo://ivoa.net/std/VOSI#availability', 'availability'),
    resource('ivo://ivoa.net/std/VOSI#tables-1.1', 'tables'),
    resource('ivo://ivoa.net/std/DALI#examples', 'examples', 'vr:WebBrowser'),
  ];
  return xmlDocument(
    element('vosi:capabilities', capabilities, {
      'xmlns:vosi': 'http://www.ivoa.net/xml/VOSICapabilities/v1.0',
      'xmlns:vr': 'http://www.ivoa.net/xml/VOResource/v1.0',
      'xmlns:vs': 'http://www.ivoa.net/xml/VODataService/v1.1',
      'xmlns:tr': 'http://www.ivoa.net/xml/TAPRegExt/v1.0',
      ...XSI,
    }),
  );
}

function tapCapability(base: string, limits: DeclaredLimits): Xml {
  const features = [
    ...Object.entries(FEATURES).map(([group, forms]) =>
      languageFeatures(
        `${REG_EXT}#features-${group}`,
        forms.map((form) => ({ form })),
      ),
    ),
    languageFeatures(`${REG_EXT}#features-udf`, DECLARED_FUNCTIONS),
    languageFeatures(EXTRA_KEYWORDS, [{ form: 'CASE', description: 'The simple and the searched CASE of SQL.' }]),
  ];
  const versions = ['2.1', '2.0'].map((v) => element('version', v, { 'ivo-id': `ivo://ivoa.net/std/ADQL#v${v}` }));
  const formats = RESULT_FORMATS.map(({ format, names: [alias, mime] }) => {
    const id = format === 'votable' ? `${REG_EXT}#output-votable-td` : undefined;
    return element('outputFormat', [element('mime', mime), element('alias', alias)], { 'ivo-id': id });
  });
  const time = (name: string, seconds: number): Xml =>
    element(name, [element('default', seconds), element('hard', seconds)]);
  const content = [
    element('interface', [element('accessURL', base, { use: 'base' })], {
      'xsi:type': 'vs:ParamHTTP',
      role: 'std',
      version: '1.1',
    }),
    element('language', [element('name', 'ADQL'), ...versions, ...features]),
    ...formats,
    element('uploadMethod', '', { 'ivo-id': `${REG_EXT}#upload-inline` }),
    // Only for the addresses of this service's own results: see job-result.ts.
    element('uploadMethod', '', { 'ivo-id': `${REG_EXT}#upload-http` }),
    time('retentionPeriod', limits.jobKeptSeconds),
    time('executionDuration', limits.jobRunSeconds),
    element('outputLimit', [element('default', limits.defaultRows, { unit: 'row' })]),
    element('uploadLimit', [element('hard', limits.uploadBytes, { unit: 'byte' })]),
  ];
  return element('capability', content, { standardID: 'ivo://ivoa.net/std/TAP', 'xsi:type': 'tr:TableAccess' });
}

function languageFeatures(type: string, features: readonly { form: string; description?: string }[]): Xml {
  const elements = features.map(({ form, description }) =>
    element('feature', [element('form', form), optional('description', description)]),
  );
  return element('languageFeatures', elements, { type });
}

/** `trouble` says why the service cannot be used. */
export function availabilityDocument(trouble?: string): string {
  const content = [element('vosi:available', String(!trouble)), optional('vosi:note', trouble)];
  return xmlDocument(
    element('vosi:availability', content, { 'xmlns:vosi': 'http://www.ivoa.net/xml/VOSIAvailability/v1.0' }),
  );
}
