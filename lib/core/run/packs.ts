// Every slice has rows for every partition, so an object for each pair would make 130,000 at a billion rows. With many
// partitions a slice therefore stores its Parquet files end to end in one object, a pack, and they are read by range.
import { createReadStream, createWriteStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import pMap from 'p-map';
import { taskList } from './host.js';
import { REQUESTS_AT_ONCE, type Run } from './run.js';
import { type WorkFile, workFile } from './work-files.js';

/** Up to this many partitions have files of their own, which a laptop moves and reads without copying them. */
const MOST_UNPACKED = 32;
const CHUNK_BYTES = 2 ** 20;

export interface Pack {
  key: string;
  /** By partition: where its file ends, and that of the next starts. */
  ends: number[];
}

/** A partition's file within a pack. */
interface Packed {
  key: string;
  start: number;
  end: number;
}

export function arePacked(partitions: number): boolean {
  return partitions > MOST_UNPACKED;
}

function indexOf(prefix: string, partition: number): WorkFile<Packed[]> {
  return workFile(`${prefix}/index/${partition}.json`);
}

/** Stores local files, given by partition, under a key that starts with `name`. A partition may have none. */
export async function storePack(run: Run, name: string, files: readonly (string | undefined)[]): Promise<Pack> {
  // A repeated task may cut its row groups elsewhere, so it must not replace a pack whose `ends` have been reported.
  const key = `${name}-${crypto.randomUUID()}.pack`;
  const ends: number[] = [];
  for (const file of files) ends.push((ends.at(-1) ?? 0) + (file ? (await stat(file)).size : 0));
  async function* content(): AsyncGenerator<Buffer> {
    for (const file of files) if (file) yield* createReadStream(file, { highWaterMark: CHUNK_BYTES });
  }
  await run.work.write(key, Readable.from(content(), { objectMode: false }));
  return { key, ends };
}

/** Notes for each partition where its files are, in the order of the packs. */
export async function indexPacks(run: Run, prefix: string, partitions: number, packs: readonly Pack[]): Promise<void> {
  if (!arePacked(partitions)) return;
  const save = (partition: number): Promise<void> => {
    const ranges = packs.map(({ key, ends }) => ({ key, start: ends[partition - 1] ?? 0, end: ends[partition] }));
    return run.save(
      indexOf(prefix, partition),
      ranges.filter(({ start, end }) => start < end),
    );
  };
  await pMap(taskList(partitions), save, { concurrency: REQUESTS_AT_ONCE });
}

/** Fetches the files of these partitions to the scratch folder, and returns their paths. */
export async function unpack(run: Run, prefix: string, partitions: readonly number[]): Promise<string[]> {
  const fetch = async ({ key, ...range }: Packed): Promise<string> => {
    const file = run.scratchFile('parquet');
    await pipeline(await run.work.read(key, { range }), createWriteStream(file));
    return file;
  };
  const indexes = await run.loadAll(partitions.map((partition) => indexOf(prefix, partition)));
  return pMap(indexes.flat(), fetch, { concurrency: REQUESTS_AT_ONCE });
}
