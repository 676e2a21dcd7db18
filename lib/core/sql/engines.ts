// Starting and stopping DuckDB takes 20 ms, and a small run opens dozens of databases. So an instance that is done with
// is emptied, and waits for the next database that has the same limits and may reach the same files.
import { existsSync, rmSync } from 'node:fs';
import { join, sep } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { literal, withoutPatterns } from './quote.js';

// With more partitions than this, a slice is written as many small files. Lambda allows 1,024 open files.
const MOST_OPEN_FILES = 512;
const MOST_IDLE = 3;

export interface EngineOptions {
  /** Where DuckDB spills, and may read and write. */
  scratch: string;
  /** Other folders that it may read. */
  folders?: readonly string[];
  /** Single files that it may read. */
  files?: readonly string[];
  memoryMb: number;
  threads: number;
}

/** A DuckDB instance. It serves one database at a time. */
export interface Engine {
  instance: DuckDBInstance;
  /** Its options as JSON. */
  key: string;
  spillFolder: string;
}

/** Oldest first. */
const idle: Engine[] = [];

export async function takeEngine(options: EngineOptions): Promise<Engine> {
  const key = JSON.stringify(options);
  const at = idle.findIndex((engine) => engine.key === key);
  if (at >= 0) return idle.splice(at, 1)[0];
  const spillFolder = join(options.scratch, `spill-${crypto.randomUUID()}`);
  return { key, spillFolder, instance: await start(options, spillFolder) };
}

/** One that has spilled is stopped, which frees its disk. So is one that a fatal error has left unusable. */
export async function giveBack(engine: Engine): Promise<void> {
  if (existsSync(engine.spillFolder) || !(await wasEmptied(engine))) {
    engine.instance.closeSync();
    rmSync(engine.spillFolder, { recursive: true, force: true });
  } else if (idle.push(engine) > MOST_IDLE) idle.shift()?.instance.closeSync();
}

async function wasEmptied({ instance }: Engine): Promise<boolean> {
  try {
    // The database that is in use cannot be detached, so another stands in for a moment.
    await runOnce(
      instance,
      "ATTACH ':memory:' AS spare; USE spare; DETACH memory; ATTACH ':memory:' AS memory; USE memory; DETACH spare",
    );
    return true;
  } catch {
    return false;
  }
}

async function start(
  { scratch, folders = [], files = [], memoryMb, threads }: EngineOptions,
  spillFolder: string,
): Promise<DuckDBInstance> {
  const instance = await DuckDBInstance.create(':memory:', {
    autoinstall_known_extensions: 'false',
    autoload_known_extensions: 'false',
    // It would keep a finished task's files in memory, and the system caches them anyway.
    enable_external_file_cache: 'false',
    home_directory: scratch,
    temp_directory: spillFolder,
    memory_limit: `${memoryMb}MiB`,
    threads: String(threads),
  });
  // DuckDB checks the pattern that stands for a path, and then the path.
  const directories = [scratch, ...folders].flatMap((folder) => [folder + sep, withoutPatterns(folder) + sep]);
  // The order matters: each of the last three settings freezes those before it.
  await runOnce(
    instance,
    `SET GLOBAL TimeZone = 'UTC';
     SET GLOBAL Calendar = 'gregorian';
     SET GLOBAL partitioned_write_max_open_files = ${MOST_OPEN_FILES};
     SET allowed_paths = ${literal([...files, ...files.map(withoutPatterns)])};
     SET allowed_directories = ${literal(directories)};
     SET enable_external_access = false;
     SET lock_configuration = true;`,
  );
  return instance;
}

async function runOnce(instance: DuckDBInstance, sql: string): Promise<void> {
  const connection = await instance.connect();
  await connection.run(sql).finally(() => connection.closeSync());
}
