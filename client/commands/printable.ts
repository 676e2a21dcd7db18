/** Control characters, and those that turn the direction of the text that follows. */
const STEERING = /(?![\n\t])[\p{Cc}\u202A-\u202E\u2066-\u2069]/gu;

/** Text from a user's file must not steer the terminal. */
export function printable(text: string): string {
  return text.replace(STEERING, '\uFFFD');
}
