import { counted } from '../../../core/wording.js';
import {
  answers,
  doubts,
  type Figures,
  facts,
  nounOf,
  population,
  type RankedFinding,
} from '../../../page/findings.js';
import { day, figure } from '../../../page/format.js';
import type { ContactsResult, ContactsTrial } from '../result.js';
import { windowOf } from '../rules.js';
import { eventOf, trustIn, worth } from './terms.js';

/** Two lists whose finds differ by less than this share did about equally well. */
const NOTABLE_LEAD = 0.1;

export function findings(result: Figures): RankedFinding[] {
  const { contacts } = result;
  if (!contacts || contacts.count === 0) return [];
  const trust = trustIn(result, contacts);
  if (trust === 'none') {
    return doubts([
      `Do not rely on contacts.csv: the data gave no tested way to tell which ${nounOf(result)} will leave.`,
    ]);
  }
  const { trial } = contacts;
  const tried = trial && trialSentence(result, contacts, trial);
  const isBehind = trial !== undefined && trial.found < (1 - NOTABLE_LEAD) * trial.foundByRule;
  const atStake = (value: number): string =>
    `${trust === 'rough' ? 'as a rough guess,' : 'about'} ${worth(result, contacts, value)} is at stake`;
  return [
    ...answers('action', 10, [keepSentence(result, contacts, atStake)]),
    ...answers('action', 11, [winBackSentence(result, contacts, atStake)]),
    ...(isBehind ? doubts([tried]) : facts(95, [tried])),
  ];
}

type AtStake = (value: number) => string;

function keepSentence(result: Figures, contacts: ContactsResult, atStake: AtStake): string | false {
  // The results of earlier releases have no actions.
  const { count, atStake: value } = contacts.actions?.keep ?? contacts;
  const { risk } = contacts;
  const fate = risk.kind === 'label' || contacts.value ? 'leave' : 'stop ordering';
  const when = contacts.value ? '' : ` in the next ${counted(risk.days, 'day')}`;
  return (
    count > 0 &&
    `Keep ${population(result, count)} who may ${fate}: ${atStake(value)}${when}. Start at the top of contacts.csv.`
  );
}

function winBackSentence(result: Figures, contacts: ContactsResult, atStake: AtStake): string | false {
  const group = contacts.actions?.['win-back'];
  if (!group?.listed) return false;
  const { risk } = contacts;
  const who =
    risk.kind === 'inactivity'
      ? `with no ${eventOf(contacts)} for ${counted(windowOf(risk), 'day')} or more`
      : 'who seem to have left';
  return `Win back ${population(result, group.count)} ${who}: ${atStake(group.atStake)}. They are marked win-back in contacts.csv.`;
}

function trialSentence(result: Figures, contacts: ContactsResult, trial: ContactsTrial): string {
  const { from, compared, found, foundByRule } = trial;
  const lead = found - foundByRule;
  const outcome =
    Math.abs(lead) <= NOTABLE_LEAD * foundByRule ? 'about as well as' : `${lead > 0 ? 'better' : 'worse'} than`;
  return (
    `Tried on the past, this list did ${outcome} simply picking the biggest ${nounOf(result)} who had gone quiet. ` +
    `Drawn up on ${day(from)}, its first ${figure(compared)} held ${worth(result, contacts, found)} that was then lost, ` +
    `against ${worth(result, contacts, foundByRule)} for that rule.`
  );
}
