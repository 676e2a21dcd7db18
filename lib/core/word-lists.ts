const known = new Map<string, string[]>();

/** What is left of a text without case, accents, spaces and punctuation. Marks that make another kana or Hangul stay. */
export function fold(text: string): string {
  return text
    .normalize('NFKD')
    .toLowerCase()
    .replaceAll('đ', 'd')
    .replace(/[\u0300-\u036f]|[^\p{L}\p{M}\p{N}]/gu, '');
}

/** The folded entries of a list that is written with commas between them. */
export function entriesOf(list: string): string[] {
  const entries = known.get(list) ?? list.split(',').map(fold);
  known.set(list, entries);
  return entries;
}
