import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ByteWriter } from '../../../src/formats/write/byte-writer.js';
import { writeJson } from '../../../src/formats/write/json.js';

test('values are written just as JSON.stringify writes them', () => {
  const awkward = fc.constantFrom('a"b', 'a\\b', '\u0000\n', '\u007f', '\ud800', 'é😀', -0, 1e21, 1e-7, 2 ** 53);
  const values = fc.oneof(awkward, fc.double(), fc.float({ min: -360, max: 360 }), fc.string(), fc.jsonValue());
  const property = fc.property(values, (value) => {
    const out = new ByteWriter(0);
    writeJson(out, value);
    expect(out.written().toString()).toBe(JSON.stringify(value));
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});
