import { Busboy } from '@fastify/busboy';
import { badInput, limitExceeded, SkygraphError } from '../errors.js';
import { Parameters } from './parameters.js';

const MAX_PARAMETERS = 200;

/** From a URL's query and a form in the body, of either kind. */
export async function readParameters(url: string, contentType = '', body?: Buffer): Promise<Parameters> {
  const entries = formEntries(url.includes('?') ? url.slice(url.indexOf('?') + 1) : '');
  if (!body?.length) return new Parameters(entries);
  if (/^application\/x-www-form-urlencoded\b/i.test(contentType)) {
    return new Parameters([...entries, ...formEntries(body.toString())]);
  }
  if (!/^multipart\/form-data\b/i.test(contentType)) {
    throw badInput('Send parameters as application/x-www-form-urlencoded or multipart/form-data.');
  }
  // Clients differ in whether a table's part has a file name, so only UPLOAD tells it from a parameter.
  const parts = await multipartParts(contentType, body);
  const asText = ([name, bytes]: [string, Buffer]): [string, string] => [name, bytes.toString()];
  const uploads = new Parameters([...entries, ...parts.filter(([name]) => /^upload$/i.test(name)).map(asText)]);
  const specs = uploads.all('UPLOAD').flatMap((value) => value.split(';', MAX_PARAMETERS));
  const referred = new Set(specs.map((spec) => spec.slice(spec.indexOf(':') + 1).trim()));
  const files = new Map(parts.filter(([name]) => referred.has(name)));
  const fields = parts.filter(([name, bytes]) => files.get(name) !== bytes);
  return new Parameters([...entries, ...withoutUploadFormat(fields.map(asText))], files);
}

/** astroquery's multipart boundary is `===123===` without quotes, which HTTP does not allow and Fastify refuses. */
export function withQuotedBoundary(contentType: string): string {
  return contentType.replace(/(;\s*boundary=)([^\s";\\]+)(?=\s*(;|$))/i, '$1"$2"');
}

/** astroquery, which calls itself `tapclient`, gives an upload's format as `format`, beside the result's `FORMAT`. */
function withoutUploadFormat(fields: [string, string][]): [string, string][] {
  const names = fields.map(([name]) => name);
  return names.includes('tapclient') && names.includes('FORMAT')
    ? fields.filter(([name]) => name !== 'format')
    : fields;
}

function tooMany(): SkygraphError {
  return limitExceeded(`A request may have ${MAX_PARAMETERS} parameters.`);
}

function formEntries(text: string): [string, string][] {
  if (text.split('&', MAX_PARAMETERS + 1).length > MAX_PARAMETERS) throw tooMany();
  return [...new URLSearchParams(text)];
}

async function multipartParts(contentType: string, body: Buffer): Promise<[string, Buffer][]> {
  const parts: [string, Buffer[]][] = [];
  await new Promise((resolve, reject) => {
    const options = { isPartAFile: () => true, limits: { parts: MAX_PARAMETERS } };
    new Busboy({ ...options, headers: { 'content-type': contentType } })
      .on('file', (name, stream) => {
        const chunks: Buffer[] = [];
        parts.push([name ?? '', chunks]);
        stream.on('data', (chunk: Buffer) => chunks.push(chunk)).on('error', reject);
      })
      .on('partsLimit', () => reject(tooMany()))
      .on('error', reject)
      .on('finish', () => resolve(undefined))
      .end(body);
  }).catch((error: Error) => {
    throw error instanceof SkygraphError ? error : badInput(`The multipart body cannot be read: ${error.message}.`);
  });
  return parts.map(([name, chunks]) => [name, Buffer.concat(chunks)]);
}
