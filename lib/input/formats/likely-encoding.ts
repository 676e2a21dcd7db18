import { analyse } from 'chardet';
import { questionError } from '../../core/errors.js';
import { encodingNamed } from '../../core/recipe/encodings.js';
import { transcoder, WESTERN } from './encoding.js';

/** The code pages that are proposed: each with its name in chardet, and the letters that it is used for. */
const CODE_PAGES: [encoding: string, detectedAs: string, language: string, letters: RegExp][] = [
  ['cp949', 'EUC-KR', 'Korean', /\p{sc=Hangul}/u],
  ['cp932', 'Shift_JIS', 'Japanese', /[\p{sc=Han}\u3040-\u30FF]/u],
  ['cp1251', 'windows-1251', 'Cyrillic', /\p{sc=Cyrillic}/u],
  ['gb18030', 'GB18030', 'simplified Chinese', /\p{sc=Han}/u],
  ['cp950', 'Big5', 'traditional Chinese', /\p{sc=Han}/u],
  ['cp874', 'windows-874', 'Thai', /\p{sc=Thai}/u],
  ['euc-jp', 'EUC-JP', 'Japanese', /[\p{sc=Han}\u3040-\u30FF]/u],
  ['cp1253', 'windows-1253 ISO-8859-7', 'Greek', /\p{sc=Greek}/u],
  ['cp1256', 'windows-1256', 'Arabic', /\p{sc=Arabic}/u],
  ['cp1255', 'windows-1255 ISO-8859-8', 'Hebrew', /\p{sc=Hebrew}/u],
  ['koi8-r', 'KOI8-R', 'Cyrillic', /\p{sc=Cyrillic}/u],
];
const MOST_WORDS = 2000;
const LONGEST_EXAMPLE = 30;

/**
 * Western text has an accent here and there. Other alphabets, read as Windows-1252, are nothing but: for those it
 * throws a question that proposes the likely encoding.
 */
export function expectWestern(name: string, bytes: Buffer): void {
  const western = transcoder(WESTERN)(bytes).toString();
  const [gibberish] = /[\u0081-\u024F\u02C6\u02DC\u2013-\u2122]{5,}/.exec(western) ?? [];
  if (!gibberish || new Set(gibberish).size <= 2) return;

  const options = likelyEncodings(bytes).map(({ encoding, language, example }) => ({
    label: `${encoding} (${language}), in which it has "${example}"`,
    flags: ['--set', `input.encoding=${encoding}`],
  }));
  const asItIs = {
    label: `${WESTERN} (Western), in which it has "${gibberish.slice(0, LONGEST_EXAMPLE)}"`,
    flags: ['--set', `input.encoding=${WESTERN}`],
  };
  const error = questionError({
    text: `${name} is not UTF-8. In which encoding does it read right?`,
    options: options.length > 0 ? options : [asItIs],
  });
  const [{ label, flags }] = error.question?.options ?? [];
  error.message = `${name} is not UTF-8. It seems to be in ${label}. Set input.encoding (${flags.join(' ')}), or save the file as UTF-8.`;
  throw error;
}

/** The code pages in which the text is valid, the likeliest first. */
function likelyEncodings(bytes: Buffer): { encoding: string; language: string; example: string }[] {
  // Digits and English headers would drown what the statistics go by.
  const cells = bytes.toString('latin1').match(/[^,;\t"\r\n]+/g) ?? [];
  const words = [...new Set(cells.filter((cell) => /[\x80-\xFF]/.test(cell)))].slice(0, MOST_WORDS);
  const text = Buffer.from(`${words.join(' \n')} `, 'latin1');
  const matches = analyse(text);
  const candidates = CODE_PAGES.map(([encoding, detectedAs, language, letters]) => {
    const read = transcoder(encodingNamed(encoding))(text).toString();
    const foreign = [...read].filter((character) => character > '\x7F');
    const inAlphabet = foreign.filter((character) => letters.test(character)).length / foreign.length;
    const confidence = Math.max(
      0,
      ...matches.flatMap((match) => (detectedAs.includes(match.name) ? match.confidence : [])),
    );
    const example = read
      .split('\n')
      .slice(0, 3)
      .map((word) => word.trim())
      .join(', ')
      .slice(0, LONGEST_EXAMPLE);
    const isValid = foreign.filter((character) => character === '\uFFFD').length <= foreign.length / 100;
    // A few words give chardet nothing to count. The share of letters of the right alphabet then decides.
    return { encoding, language, example, score: isValid ? (confidence + 20) * inAlphabet ** 4 : 0 };
  });
  return candidates.filter(({ score }) => score > 1).sort((a, b) => b.score - a.score);
}
