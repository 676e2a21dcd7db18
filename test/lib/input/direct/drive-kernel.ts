import { SQL_TYPES } from '../../../../lib/core/recipe/input-schema.js';
import { CsvKernel, KEPT, QUESTION_FILE } from '../../../../lib/input/direct/kernel.js';
import { usualSpelling } from '../../../../lib/input/direct/spelling.js';

/** A kernel that reads columns of these types, by name, and keeps its files in memory. No word stands for "missing". */
export function kernelFor(types, { partitions = 1, decimal = '.', delimiter = ',', newline = '\n' } = {}) {
  const files = Array.from({ length: partitions }, () => []);
  const kernel = new CsvKernel((file, bytes) => file === QUESTION_FILE || files[file].push(Buffer.from(bytes)));
  const { exports } = kernel;
  for (const [field, [name, type]] of Object.entries(types).entries()) {
    const { bits, judge, missingWords } = usualSpelling({ type, decimal, declared: false, usual: true }, []);
    exports.setField(field, kernel.addBuilder(kernel.addColumn(name, SQL_TYPES[type]), bits, judge, missingWords));
  }
  kernel.addColumn('slice', 'INTEGER');
  kernel.addColumn('row', 'INTEGER');
  kernel.addColumn('dropped', 'VARCHAR', { texts: [''] });
  exports.startFiles(partitions, 7);

  const answer = (isOfPartitions: boolean, of: (row: number) => number) => {
    const rows = exports.startQuestion(isOfPartitions, false);
    exports.addToQuestion(0, false);
    exports.writeQuestion();
    kernel.reply(Float64Array.from({ length: rows }, (_, row) => of(row)));
  };
  return {
    /** Returns how many lines it has taken. */
    take(text: string) {
      const block = Buffer.from(text);
      kernel.load(block, newline);
      return exports.takeRows(0, block.length, delimiter.charCodeAt(0), newline.length === 2);
    },
    /** Keeps every row, and deals them out to the partitions in turn. */
    writeBatch() {
      exports.endBatch();
      answer(false, () => KEPT);
      answer(true, (row) => row % partitions);
      exports.writeBatch();
    },
    finish() {
      exports.finishFiles();
      kernel.close();
      return files.map((parts) => Buffer.concat(parts));
    },
  };
}
