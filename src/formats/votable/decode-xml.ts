import { isUtf8 } from 'node:buffer';
import type { Encoding } from 'iconv-lite';
import { badInput, quoted } from '../../errors.js';
import { decodeText } from '../text/decode.js';
import { lazyPackage } from '../../lazy-package.js';

/** Enough to hold any XML declaration. */
const HEAD_BYTES = 256;
/** The parser gets no more than this at once, which bounds a batch and the time that one step blocks. */
const PIECE_BYTES = 128 * 1024;

type Decode = (bytes: Buffer | undefined) => string;

/** The text of an XML document in pieces, decoded as its byte-order mark or else its declaration says. */
export async function* decodeXml(
  bytes: AsyncIterable<Uint8Array>,
  name: string,
  warn: (message: string) => void,
): AsyncGenerator<string> {
  let head = Buffer.alloc(0);
  let decode: Decode | undefined;
  for await (const chunk of bytes) {
    for (let at = 0; at < chunk.length; at += PIECE_BYTES) {
      const piece = Buffer.from(chunk.buffer, chunk.byteOffset + at, Math.min(PIECE_BYTES, chunk.length - at));
      if (decode) {
        yield decode(piece);
      } else if ((head = Buffer.concat([head, piece])).length >= HEAD_BYTES) {
        decode = decoderFor(head, name, warn);
        yield decode(head).trimStart();
      }
    }
  }
  if (!decode) yield (decode = decoderFor(head, name, warn))(head).trimStart();
  yield decode(undefined);
}

function decoderFor(head: Buffer, name: string, warn: (message: string) => void): Decode {
  if (head[1] === 0 || (head[0] === 0xff && head[1] === 0xfe)) return decoderOf('utf-16le');
  if (head[0] === 0 || (head[0] === 0xfe && head[1] === 0xff)) return decoderOf('utf-16be');
  const declared = /^\s*<\?xml[^>]*encoding\s*=\s*["']([^"']*)/.exec(head.toString('latin1', 0, HEAD_BYTES))?.[1];
  // A declaration that reads as ASCII is not in UTF-16, whatever it says: an editor has saved the file again.
  if (!declared || /^(utf|(us-)?ascii)/i.test(declared)) return lenientUtf8(name, warn);
  if (!lazyPackage('iconv-lite').encodingExists(declared))
    throw badInput(`${name} is in the unknown encoding ${quoted(declared)}.`);
  return decoderOf(declared);
}

function decoderOf(encoding: string): Decode {
  const decoder = lazyPackage('iconv-lite').getDecoder(encoding as Encoding);
  return (bytes) => (bytes ? decoder.write(bytes) : (decoder.end() ?? ''));
}

function lenientUtf8(name: string, warn: (message: string) => void): Decode {
  let held = Buffer.alloc(0);
  let hasWarned = false;
  return (more) => {
    const bytes = more ? Buffer.concat([held, more]) : held;
    // A character that starts in the last three bytes may end in the next piece.
    const unfinished = more && /[\xc2-\xf4][\x80-\xbf]{0,2}$/.exec(bytes.subarray(-3).toString('latin1'));
    const whole = bytes.subarray(0, bytes.length - (unfinished?.[0].length ?? 0));
    held = bytes.subarray(whole.length);
    if (!hasWarned && !isUtf8(whole)) {
      hasWarned = true;
      warn(`${name} has bytes that are not UTF-8 and declares no other encoding, so they are read as Windows-1252.`);
    }
    return decodeText(whole);
  };
}
