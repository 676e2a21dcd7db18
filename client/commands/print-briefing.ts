import { styleText } from 'node:util';
import type { Result } from '../../lib/core/result/result.js';
import { briefingParagraphs, type Line } from '../../lib/pipeline/report/text.js';
import { printable } from './printable.js';

/** Longer lines are hard to read, however wide the window is. */
const WIDEST = 110;

/** The briefing as a terminal shows it. In a pipe each point is one line, with no styles. */
export function briefingText(result: Result, { isTTY, columns }: NodeJS.WriteStream): string {
  const shown = ({ kind, text }: Line): string =>
    isTTY ? styled(kind, wrapped(printable(text), Math.min(WIDEST, columns || WIDEST))) : printable(text);
  return briefingParagraphs(result)
    .map((paragraph) => `${paragraph.map(shown).join('\n')}\n\n`)
    .join('');
}

function styled(kind: Line['kind'], text: string): string {
  if (kind === 'caution') return styleText('yellow', text[0]) + text.slice(1);
  if (kind === 'heading') return styleText('bold', text);
  return kind === 'note' ? styleText('dim', text) : text;
}

/** Breaks between words. The further lines of a point stand clear of its mark. */
function wrapped(text: string, width: number): string {
  const indent = /^[-! ] /.test(text) ? '  ' : '';
  const [first, ...words] = text.split(' ');
  const lines = [first];
  for (const word of words) {
    if (lines[lines.length - 1].length + 1 + word.length > width) lines.push(indent + word);
    else lines[lines.length - 1] += ` ${word}`;
  }
  return lines.join('\n');
}
