import { isAscii, isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { InputError } from '../../core/errors.js';
import { encodingNamed } from '../../core/recipe/encodings.js';

// Text is scanned as "byte strings", with one character for each byte of its UTF-8: they cost nothing to make.

export const WESTERN = 'windows-1252';
export const NOT_UTF8 = 'is not valid UTF-8 (if the file has another encoding, set input.encoding)';
export const BYTE_ORDER_MARK = '\xEF\xBB\xBF';

/** The encoding that a byte order mark shows, else the `given` one, else the one that the file's start shows, if any. */
export function detectEncoding(name: string, head: Buffer, given?: string): string | undefined {
  const start = head.toString('latin1', 0, 4);
  if (start === '\xFF\xFE\0\0' || start === '\0\0\xFE\xFF') {
    throw new InputError(`${name} is in UTF-32, which cannot be read. Save it as UTF-8.`);
  }
  if (start.startsWith(BYTE_ORDER_MARK)) return 'utf-8';
  if (start.startsWith('\xFF\xFE')) return 'utf-16le';
  if (start.startsWith('\xFE\xFF')) return 'utf-16be';
  if (given) return encodingNamed(given);

  const zeros = [0, 0];
  const first = head.subarray(0, 1000);
  for (const [position, byte] of first.entries()) if (byte === 0) zeros[position % 2]++;
  if (zeros[1] > first.length / 20 && zeros[0] < zeros[1] / 4) return 'utf-16le';
  if (zeros[0] > first.length / 20 && zeros[1] < zeros[0] / 4) return 'utf-16be';

  if (isAscii(head)) return undefined;
  // The last line may be cut in the middle of a character.
  const lines = head
    .toString('latin1')
    .split(/[\r\n]/)
    .slice(0, -1);
  const accented = lines.map((line) => Buffer.from(line, 'latin1')).filter((line) => !isAscii(line));
  const valid = accented.filter((line) => isUtf8(line)).length;
  if (valid < accented.length / 10) return WESTERN;
  return valid > accented.length * 0.9 ? 'utf-8' : undefined;
}

/** Whether text in this encoding can be cut at any byte 10. */
export function canSplit(encoding = 'utf-8'): boolean {
  return /^(utf-8|windows-|iso-8859|koi8|cp\d)/.test(encoding);
}

/** Turns successive chunks of a file into UTF-8. */
export function transcoder(encoding = 'utf-8'): (chunk: Buffer) => Buffer {
  if (encoding === 'utf-8') return (chunk) => chunk;
  // Node.js lacks the code pages of DOS, and its EUC-KR lacks the 8,822 Hangul syllables that Windows adds as cp949.
  if (/^(euc-kr|cp\d+)$/.test(encoding)) {
    const decoder = iconv.getDecoder(encoding);
    return (chunk) => Buffer.from(decoder.write(chunk));
  }
  const decoder = new TextDecoder(encoding);
  // Without `stream`, some versions of Node.js read Windows-1252 as Latin-1 and lose the euro sign.
  return (chunk) => Buffer.from(decoder.decode(chunk, { stream: true }));
}

const fromWestern = transcoder(WESTERN);

/** The text of a byte string. Undefined if it should be UTF-8 and is not. */
export function decode(byteString: string, encoding: string | undefined): string | undefined {
  if (!/[\x80-\xFF]/.test(byteString)) return byteString;
  const bytes = Buffer.from(byteString, 'latin1');
  if (isUtf8(bytes)) return bytes.toString();
  return encoding === undefined ? fromWestern(bytes).toString() : undefined;
}
