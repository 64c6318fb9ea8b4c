// 64 clients ask mixed questions of one gateway, beside greedy and stalled callers, while its servers and its tables are
// harmed in turn. Every answer is checked, and a light caller is timed.
// After `npm run build`: npx tsx bench/soak.ts [--minutes 30]
import { execFile, fork } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs, promisify } from 'node:util';
import { lowerPriority } from '../src/priority.js';
import { TOKEN } from '../test/support/commands.js';
import { seededRandom } from '../test/support/random.js';
import { quantile } from './peers/measure.js';
import { callerAt, Refusal, type Caller } from './soak/caller.js';
import { makeGreedyQuestions, stall } from './soak/greedy.js';
import type { Sample } from './soak/light-caller.js';
import { digest, makeQuestions, operatorJob, type Question } from './soak/questions.js';
import { startStack } from './soak/stack.js';

const CLIENTS = 64;
/** The greedy caller keeps this many requests of one kind going, and after so long hangs up and takes the next kind. */
const GREEDY = { requests: 6, spellMs: 12_000, retryMs: 200 };
/** The stalled caller's connections. One that is kept for twice the gateway's `idleSeconds` is a failure. */
const STALLED = { ways: ['download', 'download', 'download', 'request', 'request'], mostMs: 60_000 } as const;
const LIGHT_P99_MS = 250;
/** A gateway that has just started has yet to compile its code and open its catalogs. This spell is timed apart. */
const COLD_MS = 15_000;
const CALM_MS = 6000;
/** A server that has just been started or thawed, or a table that is whole again, may still be refused for this long. */
const RECOVERY_MS = 2000;
const SHOWN_FAILURES = 10;

type Verdict = 'right' | 'refused' | 'limited' | 'unexplained' | 'wrong';

const { values } = parseArgs({ options: { minutes: { type: 'string', default: '30' } } });
const runMs = 60_000 * Number(values.minutes);
const questions = makeQuestions();
const greedyQuestions = makeGreedyQuestions();
const { gateway, faults, stop } = await startStack();

const outages: { catalogs: string[]; to: number }[] = [];
const counts: Record<string, Record<Verdict, number>> = {};
const minutes: { memory: number[]; light: number[] }[] = [];
const cold: number[] = [];
const spells: { kind: string; from: number }[] = [];
const lightBeside: Record<string, number[]> = {};
let failures = 0;
let crashes = 0;
let injected = 0;
gateway.process.once('exit', () => crashes++);
const started = Date.now();
const goesOn = () => crashes === 0 && Date.now() - started < runMs;
const minuteOf = (time: number) => (minutes[Math.floor((time - started) / 60_000)] ??= { memory: [], light: [] });

function record(kind: string, verdict: Verdict, detail?: unknown): Verdict {
  (counts[kind] ??= { right: 0, refused: 0, limited: 0, unexplained: 0, wrong: 0 })[verdict]++;
  if ((verdict === 'wrong' || verdict === 'unexplained') && failures++ < SHOWN_FAILURES)
    console.error(`${kind}, at ${Date.now() - started} ms:`, detail instanceof Refusal ? detail.message : detail);
  return verdict;
}

/** Whether a catalog that was needed has been out at any time since. */
const wasOut = (needs: string[], since: number) =>
  outages.some(({ catalogs, to }) => since <= to && needs.some((name) => catalogs.includes(name)));

/** Only a greedy caller, who has a `signal` to hang up with, may be held to a limit. */
async function judge({ kind, needs, ask, answers }: Question, caller: Caller, signal?: AbortSignal): Promise<Verdict> {
  const asked = Date.now();
  try {
    const answer = digest(await ask(caller, signal));
    return record(kind, answers.includes(answer) ? 'right' : 'wrong', { answer, answers });
  } catch (error) {
    const code = error instanceof Refusal ? error.code : undefined;
    if (signal && (signal.aborted || code === 'LIMIT_EXCEEDED' || code === 'TIMEOUT')) return record(kind, 'limited');
    return record(kind, code === 'CATALOG_UNAVAILABLE' && wasOut(needs, asked) ? 'refused' : 'unexplained', error);
  }
}

async function client(seed: number): Promise<void> {
  const random = seededRandom(seed);
  const caller = callerAt(gateway.url, '127.0.0.1');
  while (goesOn()) await judge(questions[Math.floor(random() * questions.length)], caller);
}

async function greedy(): Promise<void> {
  const caller = callerAt(gateway.url, '127.0.0.3');
  for (let spell = 0; goesOn(); spell++) {
    const question = greedyQuestions[spell % greedyQuestions.length];
    spells.push({ kind: question.kind, from: Date.now() });
    const signal = AbortSignal.timeout(GREEDY.spellMs);
    // The first request is left to end, so that even the slowest kind has answers to check.
    const press = async (_: unknown, k: number) => {
      const hangUp = k === 0 ? new AbortController().signal : signal;
      while (!signal.aborted) if ((await judge(question, caller, hangUp)) !== 'right') await sleep(GREEDY.retryMs);
    };
    await Promise.all(Array.from({ length: GREEDY.requests }, press));
  }
}

async function stalled(way: (typeof STALLED.ways)[number]): Promise<void> {
  const caller = callerAt(gateway.url, '127.0.0.4');
  while (goesOn()) {
    const keptMs = await stall(caller, way, STALLED.mostMs);
    record(`stalled ${way}`, keptMs < STALLED.mostMs ? 'limited' : 'unexplained', 'It was never cut off.');
  }
}

async function operator(): Promise<void> {
  const caller = callerAt(gateway.url, '127.0.0.5', TOKEN);
  for (; goesOn(); await sleep(5000)) await judge(operatorJob, caller);
}

async function harm(): Promise<void> {
  for (await sleep(CALM_MS); goesOn(); await sleep(CALM_MS)) {
    const { name, takesAway = [], inject } = faults[injected++ % faults.length];
    console.log(`${Math.round((Date.now() - started) / 1000)} s: ${name}`);
    const outage = { catalogs: takesAway, to: Infinity };
    outages.push(outage);
    await inject();
    outage.to = Date.now() + RECOVERY_MS;
  }
}

async function watchMemory(): Promise<void> {
  for (; goesOn(); await sleep(1000)) {
    const minute = minuteOf(Date.now());
    const { stdout } = await promisify(execFile)('ps', ['-o', 'rss=', '-p', `${gateway.process.pid}`]);
    minute.memory.push(Math.round(Number(stdout) / 1024));
  }
}

const light = fork(new URL('soak/light-caller.ts', import.meta.url), [gateway.url]);
light.on('message', ({ asked, ms, needs, outcome }: Sample) => {
  if (asked - started >= runMs) return;
  const isOut = wasOut(needs, asked);
  const isRefused = isOut && outcome === 'CATALOG_UNAVAILABLE';
  record(
    'light caller',
    outcome === 'right' || outcome === 'wrong' ? outcome : isRefused ? 'refused' : 'unexplained',
    outcome,
  );
  // A frozen server is waited for by design.
  if (isOut) return;
  if (asked - started < COLD_MS) return void cold.push(ms);
  minuteOf(asked).light.push(ms);
  (lightBeside[spells.findLast(({ from }) => from <= asked)!.kind] ??= []).push(ms);
});

// The callers would be on other machines, and must not take the gateway's core.
lowerPriority();
const clients = Array.from({ length: CLIENTS }, (_, k) => client(k));
await Promise.all([harm(), watchMemory(), greedy(), operator(), ...STALLED.ways.map(stalled), ...clients]);
light.disconnect();

crashes += gateway.output().split('A failure went unheard').length - 1;
const total = (verdict: Verdict) => Object.values(counts).reduce((sum, count) => sum + count[verdict], 0);
const timesOf = (light: number[]) => ({
  'light cones': light.length,
  'median ms': Math.round(quantile(light, 0.5)),
  'p99 ms': Math.round(quantile(light, 0.99)),
  'most ms': Math.round(quantile(light, 1)),
});
const rows = minutes.map(({ memory, light }) => ({
  'median MiB': quantile(memory, 0.5),
  'most MiB': quantile(memory, 1),
  ...timesOf(light),
}));
const worstP99 = Math.max(...rows.map((row) => row['p99 ms']));
console.table(counts);
console.table(Object.fromEntries(Object.entries(lightBeside).map(([kind, light]) => [kind, timesOf(light)])));
console.table(Object.fromEntries(rows.map((row, k) => [`minute ${k + 1}`, row])));
console.log(
  `${injected} faults: ${total('right')} right answers, ${total('refused')} refusals during an outage, ` +
    `${total('limited')} greedy or stalled requests cut short, ${total('unexplained')} other errors, ` +
    `${total('wrong')} wrong answers, ${crashes} crashes. The light caller's 99th percentile was ` +
    `${Math.round(
      quantile(
        minutes.flatMap(({ light }) => light),
        0.99,
      ),
    )} ms, and ${worstP99} ms in its worst minute, after ` +
    `${Math.round(quantile(cold, 0.99))} ms in the first ${COLD_MS / 1000} s.`,
);
if (failures + crashes > 0) console.error(gateway.output().slice(-4000));
if (failures + crashes > 0 || !(worstP99 < LIGHT_P99_MS)) process.exitCode = 1;
await stop();
