import { expect, onTestFinished, test } from 'vitest';
import { defineModule, sleepAsync, startService } from '#out/workers/threads/index.js';
import { signedRandom } from '../../support/motions.js';
import { errorOf, signal } from '../threads/support.js';

const packages = defineModule(new URL('./fixtures/packages.js', import.meta.url));
const STOPS = 30;
const LATEST_STOP_MS = 30;

async function serve(factory, ...args) {
  const service = await startService(factory, args, { graceMs: 60_000 });
  onTestFinished(() => service.stop());
  return (method, ...values) => service.call(method, values);
}

/** Stops an endless call at seeded moments, and runs `check` after each. */
async function stopOften(stops, start, check) {
  const random = signedRandom(stops);
  for (let stop = 0; stop < stops; stop++) {
    const started = signal();
    const call = start(started);
    await Promise.race([started.called, call]);
    await sleepAsync(Math.abs(random()) * LATEST_STOP_MS);
    call.stop();
    expect((await errorOf(call)).name).toBe('StoppedError');
    await check(stop);
  }
}

const counting = (limit = -1) =>
  `WITH RECURSIVE c(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM c LIMIT ${limit})`;
const TOTALS = 'SELECT count(*), sum(n), sum(length(text)) FROM t';

async function database() {
  const call = await serve(packages.sqlite);
  await call('query', 'CREATE TABLE t(n, text); CREATE INDEX i ON t(n)');
  await call('query', `${counting(2000)} INSERT INTO t SELECT n, hex(zeroblob(50)) FROM c`);
  const expectWhole = async (added, method = 'query') => {
    expect(await call(method, 'PRAGMA integrity_check')).toEqual([['ok']]);
    expect(await call(method, TOTALS)).toEqual([[2000 + added, 2_001_000, 200_000]]);
  };
  const addRow = () => call('query', "INSERT INTO t VALUES (0, '')");
  return { call, expectWhole, addRow };
}

test.each([
  ['a read', 'SELECT count(*) FROM t a, t b, t c, t d'],
  ['a write', `${counting()} INSERT INTO t SELECT n, 'new' FROM c`],
  ['a transaction', `BEGIN; DELETE FROM t; ${counting()} SELECT count(*) FROM c; COMMIT`],
])('sql.js: stopping %s leaves the database whole and unlocked', async (_, sql) => {
  const { call, expectWhole, addRow } = await database();
  await stopOften(
    STOPS,
    (started) => call('tryQuery', sql, started),
    async (stop) => {
      await expectWhole(stop);
      await addRow();
      await call('query', 'CREATE TABLE scratch(n); DROP TABLE scratch');
    },
  );
  await expectWhole(STOPS, 'queryFile');
});

test('sql.js: a write that has spilled to its file is undone, by the journal beside that file', async () => {
  const { call, expectWhole, addRow } = await database();
  await call('query', 'PRAGMA cache_size = 20');
  // By its signal, the statement has changed ten times as many pages as the cache holds.
  const sql = `BEGIN; UPDATE t SET n = -n, text = text || text; ${counting()}
    INSERT INTO t SELECT iif(n = 4000, started(n), n), hex(zeroblob(100)) FROM c`;
  await stopOften(
    STOPS,
    (started) => call('tryQueryThatSignals', sql, started),
    (stop) => expectWhole(stop).then(addRow),
  );
  await expectWhole(STOPS, 'queryFile');
});

test('QuickJS: a loop that allocates is undone', async () => {
  const call = await serve(packages.quickJs);
  await call('evaluate', 'var kept = [], state = { name: "whole" }');
  const loop = 'state.name = "broken"; for (let n = 0; ; n++) kept[n % 5000] = { n, text: "item " + n }';
  const memoryBytes = await call('memoryBytes');
  await stopOften(
    STOPS,
    (started) => call('tryEvaluate', loop, started),
    async (stop) => expect(await call('evaluate', '[state.name, kept.push(0)]')).toEqual(['whole', stop + 1]),
  );
  expect(await call('memoryBytes')).toBe(memoryBytes);
});

test('photon: the image is as it was, and blurs like one that was never stopped', async () => {
  const [call, untouched] = await Promise.all([serve(packages.photon, 600), serve(packages.photon, 600)]);
  const before = await call('digest');
  await stopOften(
    STOPS,
    (started) => call('blurForEver', started),
    async () => expect(await call('digest')).toBe(before),
  );
  await Promise.all([call('blur'), untouched('digest'), untouched('blur')]);
  expect(await call('digest')).not.toBe(before);
  expect(await call('digest')).toBe(await untouched('digest'));
  expect(await call('memoryBytes')).toBeLessThan(1.5 * (await untouched('memoryBytes')));
});

test('pyodide: loads, and keeps its variables over stops', async () => {
  const call = await serve(packages.python);
  await call('run', 'kept = []');
  await stopOften(
    10,
    (started) => call('tryRun', 'while True: kept.append(str(len(kept)))', started),
    async (stop) => expect(await call('run', 'kept.append(1); sum(kept)')).toBe(stop + 1),
  );
});
