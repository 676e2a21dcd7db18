import type { Result } from '../../core/result/result.js';
import { counted } from '../../core/wording.js';
import { answers, type Figures, nounOf, population, type RankedFinding } from '../../page/findings.js';
import { amount, day, figure, NONE, percent } from '../../page/format.js';
import { type Html, html } from '../../page/html.js';
import { labelOf } from '../../page/labels.js';
import { card, note, type Stat } from '../../page/parts.js';
import { table } from '../../page/table.js';
import { clip, sentence } from '../../page/text.js';
import type { RankedSection } from '../analysis.js';
import { roughly } from '../lifetime-value/index.js';
import { segmentTag } from '../segments/index.js';
import type { ContactsResult } from './result.js';

const OPEN_ROWS = 10;
/** The recipe's `value` may also be minutes or visits, so it is called money only if its name says so. */
const MONEY = /mone[ty]|revenue|spen[dt]|sales|amount|charge|fee|price|paid|profit|mrr/i;

export function findings(result: Figures): RankedFinding[] {
  const { contacts } = result;
  if (!contacts || contacts.count === 0) return [];
  const { risk, atStake } = contacts;
  const fate = risk.kind === 'label' ? 'leave' : `not come back in the next ${counted(risk.days, 'day')}`;
  const guess = doubtOf(result, contacts) ? ', as a rough guess,' : '';
  return answers('action', 10, [
    `About ${roughly(atStake)}${unitOf(result, contacts)}${guess} is at stake with ${nounOf(result)} who may ${fate}; contacts.csv lists whom to contact first.`,
  ]);
}

export function tiles(result: Result): (Stat | undefined)[] {
  const { contacts } = result;
  if (!contacts || contacts.count === 0) return [];
  const detail = `${unitOf(result, contacts)} with ${population(result, contacts.count)} to contact`.trim();
  const label = MONEY.test(contacts.value ?? 'money') ? 'Money at stake' : 'Value at stake';
  return [{ label, value: roughly(contacts.atStake), detail }];
}

export function section(result: Result): RankedSection | undefined {
  const { contacts } = result;
  if (!contacts) return undefined;
  const { count, listed, atStake, method } = contacts;
  const doubt = doubtOf(result, contacts);
  const which = listed < count ? `the first ${figure(listed)}` : 'them all';
  const body = card(
    count > 0 ? `About ${roughly(atStake)} at stake with ${population(result, count)}` : 'Nobody is on the list',
    [
      count > 0 &&
        html`<p>Those with the most at stake come first, and <a href="contacts.csv">contacts.csv</a> has ${which}.</p>`,
      doubt && html`<p>${doubt}</p>`,
      count > 0 && contactsTable(contacts),
      note(sentence(method, 2000)),
      note(
        'The data does not show whether contacting them changes what they do. To find out, leave some of them alone, chosen at random, and compare.',
      ),
    ],
  );
  return { id: 'contacts', title: 'Whom to contact', rank: 35, body };
}

function unitOf({ run }: Figures, { value }: ContactsResult): string {
  return value ? ` of "${clip(labelOf(run.recipe, value))}"` : '';
}

function doubtOf({ models, lifetimeValue }: Figures, { risk }: ContactsResult): string | undefined {
  const verdict = risk.model ? models[risk.model]?.verdict : lifetimeValue?.verdict;
  if (verdict === 'useful') return undefined;
  const fault = verdict === 'untested' ? 'could not be tested' : 'did not do well in its test';
  return `The model behind these risks ${fault}, so take the amounts and their order as a rough guess.`;
}

function contactsTable({ top }: ContactsResult): Html {
  return table(
    'Whom to contact first',
    top,
    [
      {
        title: 'Who, and why',
        cell: ({ id, reasons }) => html`<b>${clip(id)}</b><small style="min-width:13em">${clip(reasons, 300)}</small>`,
      },
      { title: 'At stake', kind: 'figure', cell: ({ atStake }) => amount(atStake) },
      { title: 'Risk', kind: 'figure', cell: ({ risk }) => percent(risk), shade: ({ risk }) => -risk },
      { title: 'Usual value', kind: 'figure', cell: ({ usualValue }) => amount(usualValue) },
      top.some(({ lastPurchase }) => lastPurchase) && {
        title: 'Last purchase',
        kind: 'figure',
        cell: ({ lastPurchase }) => (lastPurchase ? day(lastPurchase) : NONE),
      },
      top.some(({ segment }) => segment) && {
        title: 'Segment',
        cell: ({ segment, segmentName }) => (segment ? segmentTag(segment, segmentName ?? undefined) : NONE),
      },
    ],
    { open: OPEN_ROWS },
  );
}
