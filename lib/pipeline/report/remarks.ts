import type { Finding, Result } from '../../core/result/result.js';
import { counted } from '../../core/wording.js';
import { type Content, type Html, html, within } from '../../page/html.js';
import type { Section } from '../../page/page.js';
import { folded, leftOut } from '../../page/parts.js';
import { sentence } from '../../page/text.js';
import type { Remarks } from './findings.js';

/** A section's body between its remarks: above it the sentences, doubts first, and below it the routine warnings, folded. */
export function withRemarks(body: Content, all: readonly (Remarks | undefined)[], bytes: number): Content {
  const findings = all.flatMap((one) => one?.findings ?? []);
  const routine = all.flatMap((one) => one?.routine ?? []);
  if (findings.length + routine.length === 0) return body;
  const inOrder = ['caution', 'fact'].flatMap((wanted) => findings.filter(({ tone }) => tone === wanted));
  const cut = (rest: unknown[]): Html => html`<li>${leftOut(counted(rest.length, 'more note'))}</li>`;
  const open = within(bytes / 2, inOrder, ({ tone, text }) => html`<li class="${tone}">${text}</li>`, cut);
  const small = within(bytes / 2, routine, (message) => html`<li>${sentence(message, 2000)}</li>`, cut);
  return [
    findings.length > 0 && html`<ul class="findings remarks">${open}</ul>`,
    body,
    routine.length > 0 && folded(counted(routine.length, 'routine note'), html`<ul class="notes">${small}</ul>`),
  ];
}

/** What a draft could not find, and the remarks that have no section of their own to stand beside. */
export function notesSection(result: Result, homeless: readonly (Remarks | undefined)[], bytes: number): Section {
  const ofDraft = (result.understood ?? []).slice(1).map((text): Finding => ({ tone: 'fact', text }));
  const body = withRemarks(undefined, [{ findings: ofDraft, routine: [] }, ...homeless], bytes);
  return { id: 'notes', title: 'Notes on the data', body };
}
