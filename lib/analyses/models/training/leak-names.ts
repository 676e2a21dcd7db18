import { wordsOf } from '../../../customers/id-like.js';

// These are matched against a name's words, in lower case and with single spaces.
/** What is written down once a customer has left, defaulted or converted, or by someone who knows that they have. */
const AFTERMATH =
  /\b(churn|cancel|terminat|deactivat|unsubscrib|refund|recover(y|ies|ed)|attrit|predict|(exit|closed|closure|reason|outcome|result|final|after|future|target|label|winback|win back|(write|written|charge|charged) ?offs?)\b)/;
/** `previous_cancellations` and `refunds_last_year` are about the time before. */
const EARLIER = /\b(prev|previous|prior|past|last|before|earlier|early|first|initial|historic|historical|lag)\b/;
/** Words in a target's name that do not say what it is about. */
const FILLER = /^(is|has|was|will|did|flag|label|target|class|status|high|low|big|top|next|in|days?|month|year|\d+)$/;

/** Whether a feature's name says that it comes from the outcome: `refund_amount`, or `default_fee` for `defaulted`. */
export function isNamedAfterOutcome(feature: string, target = ''): boolean {
  const words = wordsOf(feature);
  if (EARLIER.test(words)) return false;
  const stems = words.split(' ').map(stemOf);
  const subject = wordsOf(target)
    .split(' ')
    .filter((word) => word.length > 2 && !FILLER.test(word));
  // All of the target's words must be there: `loan_balance` does not come from `loan_default`.
  return AFTERMATH.test(words) || (subject.length > 0 && subject.every((word) => stems.includes(stemOf(word))));
}

function stemOf(word: string): string {
  return word.replace(/(?<=.{3})(ing|ers?|ed|al|es?|s)$/, '');
}
