import fc from 'fast-check';
import { expect, it } from 'vitest';
import { kernelFor } from './drive-kernel.js';

// The kernel looks at 64 bytes at once, so quotes, line ends and faults must fall on every side of those edges.
it.each([
  [',', '\n'],
  [';', '\r\n'],
  ['\t', '\n'],
])('takes the lines with three proper fields, up to the first other one (%j, %j)', (delimiter, newline) => {
  const field = `(?:[^"${delimiter}\\0-\\x1F]*|"(?:[^"\\0-\\x1F]|"")*")`;
  const proper = new RegExp(`${field}${delimiter}${field}${delimiter}${field}${newline}`, 'gy');
  const cell = fc.oneof(fc.stringMatching(/^[ab ]{0,30}$/), fc.stringMatching(/^"(a|,|;|""){0,40}"$/));
  const line = fc.tuple(cell, cell).map((cells) => ['xyz', ...cells].join(delimiter));
  const damage = fc.constantFrom('', '"', '""', delimiter, '\r', '\n', '\t', '\0', 'a');
  const seen = new Set();
  fc.assert(
    fc.property(fc.array(line, { minLength: 1 }), damage, fc.nat(), fc.boolean(), (lines, extra, at, isEnded) => {
      const whole = lines.join(newline);
      const text = whole.slice(0, at % whole.length) + extra + whole.slice(at % whole.length);
      const expected = (text + newline).match(proper)?.length ?? 0;
      const kernel = kernelFor({ a: 'text', b: 'text', c: 'text' }, { delimiter, newline });
      expect(kernel.take(isEnded ? text + newline : text)).toBe(expected);
      kernel.finish();
      seen.add(expected === lines.length);
    }),
    { seed: 1, numRuns: 2000 },
  );
  expect(seen.size).toBe(2);
});
