import { copyFileSync, existsSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import sqlite, { type Database } from 'node-sqlite3-wasm';
import { InputError } from '../../inputError.js';
import { checkSize } from '../../limits.js';
import type { BagTopic } from '../../recording.js';
import { formatSeconds } from '../../text/textRows.js';
import type { BagFile, BagMessage, Channel, Warn } from '../bagFile.js';
import { inRecordOrder } from './recordOrder.js';
import { makeScratchFolder } from './scratch.js';

interface Row {
  id: number;
  topicId: number;
  recordedNs: bigint;
  size: number;
  /** Of a small message. A large one is fetched when its turn comes. */
  data?: Uint8Array;
}

/** The wanted rows that follow one in the table. */
interface Span {
  afterId: number;
  earliestNs: bigint;
}

/** Rows are listed this many at a time, so that hours of a fast IMU take no more memory. */
const SPAN_ROWS = 2048;
/** Holds an Imu or an Odometry, for which a query each would cost more than decoding them. */
const SMALL_BYTES = 1024;

/** A rosbag2 file in SQLite storage. */
export function openDb3(path: string, warn: Warn): BagFile {
  const database = openUntouched(path);
  const counts = countMessages(database);
  const topics = readTopics(database).map((topic) => ({
    ...topic,
    count: counts && (counts.get(topic.id) ?? 0),
  }));

  async function* messages(isWanted: (topic: BagTopic) => boolean): AsyncGenerator<BagMessage> {
    const wanted = new Map(topics.filter(isWanted).map((topic) => [topic.id, topic]));
    const rowsAfter = `FROM messages NOT INDEXED WHERE id > ? AND topic_id IN (${[...wanted.keys()].join()}) ORDER BY id LIMIT ${SPAN_ROWS}`;
    let isWhole = true;
    let lastNs: bigint | undefined;
    const rows = inRecordOrder(listSpans(database, rowsAfter), ({ afterId }) =>
      listRows(database, rowsAfter, afterId, () => (isWhole = false)),
    );
    for await (const { id, topicId, recordedNs, size, data: small } of rows) {
      let data: unknown = small;
      try {
        if (!small) checkSize(`the message at ${formatSeconds(recordedNs)} s`, size);
        data ??= database.get('SELECT data FROM messages WHERE id = ?', id)?.data;
      } catch (error) {
        if (error instanceof InputError) warn(error.message);
      }
      if (!(data instanceof Uint8Array)) {
        isWhole = false;
        continue;
      }
      lastNs = recordedNs;
      yield { channel: wanted.get(topicId)!, recordedNs, data };
    }
    if (isWhole) return;
    const end =
      lastNs === undefined
        ? ''
        : `; it is read up to its last whole scan, at ${formatSeconds(lastNs)} s`;
    warn(`is cut off or damaged${end}`);
  }

  return { format: 'rosbag2 (db3)', topics, messages, close: () => database.close() };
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

function readTopics(database: Database): Channel[] {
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

function listSpans(database: Database, rowsAfter: string): Span[] {
  const sql = `SELECT min(timestamp) AS earliest, max(id) AS last FROM (SELECT id, timestamp ${rowsAfter})`;
  const spans: Span[] = [];
  let afterId = -1;
  try {
    for (;;) {
      const { earliest, last } = database.get(sql, afterId)!;
      if (last === null) return spans;
      spans.push({ afterId, earliestNs: BigInt(earliest as bigint) });
      afterId = Number(last);
    }
  } catch {
    // The damage lies within the next span, whose first rows may be whole.
    return [...spans, { afterId, earliestNs: spans.at(-1)?.earliestNs ?? 0n }];
  }
}

/** As far as the table can be read. */
function listRows(database: Database, rowsAfter: string, afterId: number, onDamage: () => void) {
  const rows: Row[] = [];
  try {
    const statement = database.prepare(
      `SELECT id, topic_id, timestamp, length(data) AS size,
       CASE WHEN length(data) <= ${SMALL_BYTES} THEN data END AS data ${rowsAfter}`,
    );
    try {
      for (const { id, topic_id, timestamp, size, data } of statement.iterate(afterId)) {
        rows.push({
          id: Number(id),
          topicId: Number(topic_id),
          recordedNs: BigInt(timestamp as bigint),
          size: Number(size),
          data: data instanceof Uint8Array ? data : undefined,
        });
      }
    } finally {
      statement.finalize();
    }
  } catch {
    onDamage();
  }
  return rows;
}
