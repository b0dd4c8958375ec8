import { copyFileSync, existsSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import sqlite, { type Database } from 'node-sqlite3-wasm';
import { InputError } from '../../inputError.js';
import { checkSize } from '../../limits.js';
import { formatSeconds } from '../../text/textRows.js';
import { byRecordTime, type BagFile, type BagMessage, type Warn } from '../bagFile.js';
import { makeScratchFolder } from './scratch.js';

interface Row {
  id: number;
  topicId: number;
  recordedNs: bigint;
  size: number;
}

/** A rosbag2 file in SQLite storage. */
export function openDb3(path: string, warn: Warn): BagFile {
  const database = openUntouched(path);
  const topics = readTopics(database);
  const counts = countMessages(database);

  // eslint-disable-next-line @typescript-eslint/require-await -- the other containers must wait
  async function* messages(topic: string): AsyncGenerator<BagMessage> {
    const wanted = topics.filter(({ name }) => name === topic);
    const encodings = new Map(wanted.map(({ id, encoding }) => [id, encoding]));
    const { rows, isWhole } = listMessages(database, [...encodings.keys()]);
    let lost = 0;
    let lastNs: bigint | undefined;
    for (const { id, topicId, recordedNs, size } of rows.sort(byRecordTime)) {
      let data: unknown;
      try {
        checkSize(`the message at ${formatSeconds(recordedNs)} s`, size);
        data = database.get('SELECT data FROM messages WHERE id = ?', id)?.data;
      } catch (error) {
        if (error instanceof InputError) warn(error.message);
      }
      if (!(data instanceof Uint8Array)) {
        lost++;
        continue;
      }
      lastNs = recordedNs;
      yield { encoding: encodings.get(topicId)!, recordedNs, data };
    }
    if (isWhole && lost === 0) return;
    const end =
      lastNs === undefined
        ? ''
        : `; it is read up to its last whole scan, at ${formatSeconds(lastNs)} s`;
    warn(`is cut off or damaged${end}`);
  }

  return {
    format: 'rosbag2 (db3)',
    topics: topics.map(({ id, name, type }) => ({
      name,
      type,
      count: counts && (counts.get(id) ?? 0),
    })),
    messages,
    close: () => database.close(),
  };
}

/**
 * SQLite puts locks beside a database and folds its write-ahead log back in. Opened through a link
 * in a scratch folder, with a copy of the log, a bag stays as it is and may be read-only.
 */
function openUntouched(path: string): Database {
  const scratch = makeScratchFolder();
  let database: Database | undefined;
  try {
    const link = join(scratch.path, 'bag.db3');
    symlinkSync(resolve(path), link);
    if (existsSync(`${path}-wal`)) copyFileSync(`${path}-wal`, `${link}-wal`);
    database = new sqlite.Database(link, { readOnly: true });
    // An exclusive lock lets the log be read without shared memory, which this build lacks.
    // With a writable schema, SQLite reads a file that is shorter than its header says.
    database.exec('PRAGMA locking_mode = EXCLUSIVE; PRAGMA writable_schema = ON');
    database.all('SELECT id, name, type, serialization_format FROM topics');
    return database;
  } catch (error) {
    database?.close();
    const cause = (error as Error).message;
    throw new InputError(`is no readable rosbag2 database (${cause}); copy or record it again`);
  } finally {
    scratch.remove();
  }
}

function readTopics(database: Database) {
  const sql = 'SELECT id, name, type, serialization_format AS encoding FROM topics';
  return (database.all(sql) as Record<string, string | number>[]).map((row) => ({
    id: Number(row.id),
    name: String(row.name),
    type: String(row.type),
    encoding: String(row.encoding),
  }));
}

function countMessages(database: Database): Map<number, number> | undefined {
  try {
    const rows = database.all('SELECT topic_id, count(*) AS n FROM messages GROUP BY topic_id');
    return new Map(rows.map((row) => [Number(row.topic_id), Number(row.n)]));
  } catch {
    return undefined;
  }
}

/** Without the payloads, which SQLite would hold in memory to sort them. */
function listMessages(database: Database, topicIds: number[]): { rows: Row[]; isWhole: boolean } {
  const rows: Row[] = [];
  try {
    const statement = database.prepare(
      `SELECT id, topic_id, timestamp, length(data) AS size FROM messages NOT INDEXED
       WHERE topic_id IN (${topicIds.map(() => '?').join()})`,
    );
    try {
      for (const { id, topic_id, timestamp, size } of statement.iterate(topicIds)) {
        const recordedNs = BigInt(timestamp as bigint);
        rows.push({ id: Number(id), topicId: Number(topic_id), recordedNs, size: Number(size) });
      }
    } finally {
      statement.finalize();
    }
    return { rows, isWhole: true };
  } catch {
    return { rows, isWhole: false };
  }
}
