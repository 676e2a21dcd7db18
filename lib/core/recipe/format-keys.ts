import { z } from 'zod';
import { encodingNamed } from './encodings.js';

const sheetName = z.union([z.string().min(1), z.int()]);

/** The keys of `input` that say how a file is laid out. */
export const formatKeys = {
  format: z
    .enum(['csv', 'aligned', 'json', 'jsonl', 'parquet', 'xlsx'])
    .optional()
    .describe("Detected from each file's content."),
  encoding: z
    .string()
    .refine(
      (label) => encodingNamed(label) !== undefined,
      'must be an encoding such as utf-8, utf-16le, windows-1252, shift_jis or cp949',
    )
    .optional()
    .describe('The encoding of text files, such as utf-8 or windows-1250.'),
  delimiter: z
    .string()
    .regex(/^(tab|[\t !#-/:-@[-`{-~])$/, 'must be one punctuation mark, a space or "tab"')
    .optional()
    .describe('The character between the fields of a CSV file, or "tab".'),
  headerLine: z.int().min(0).optional().describe('The line or sheet row of the header, from 1; 0 if there is none.'),
  sheet: z
    .union([...sheetName.options, z.array(sheetName).min(1)])
    .optional()
    .describe(
      "A workbook's sheet, or a list of sheets that are one table. By default the first table. In JSON, the key of the list of rows.",
    ),
  lines: z.string().min(1).optional().describe('In JSON, a list in each record whose items become rows of their own.'),
  totalsLine: z.boolean().optional().describe('False keeps totals, subtotals and headings as ordinary rows.'),
};
