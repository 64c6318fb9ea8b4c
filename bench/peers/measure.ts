import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { chunksOf } from '../../src/store/sql.js';

export interface Timed<T = unknown> {
  seconds: number;
  answer: T;
}

export async function timed<T>(task: () => Promise<T>): Promise<Timed<T>> {
  const start = performance.now();
  const answer = await task();
  return { seconds: (performance.now() - start) / 1000, answer };
}

export function quantile(values: number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.min(values.length - 1, Math.floor(share * values.length))];
}

function median<T>(results: Timed<T>[]): Timed<T> {
  return results.toSorted((a, b) => a.seconds - b.seconds)[results.length >> 1];
}

/** The run of median time. */
export async function medianOf<T>(runs: number, task: () => Promise<T>): Promise<Timed<T>> {
  return (await inTurns(runs, () => timed(task)))[0];
}

/** The median run of each task. They take turns, so that a slow spell of the machine falls on all of them. */
export async function inTurns<T>(runs: number, ...tasks: (() => Promise<Timed<T>>)[]): Promise<Timed<T>[]> {
  const results = tasks.map((): Timed<T>[] => []);
  for (let run = 0; run < runs; run++) for (const [k, task] of tasks.entries()) results[k].push(await task());
  return results.map(median);
}

const TURNS = 10;

/**
 * For each task, its median time over the second half of the inputs, with those answers. The first half warms up. The
 * tasks take turns, a tenth of the inputs at a time.
 */
export async function mediansOver<I, T>(inputs: I[], ...tasks: ((input: I) => Promise<T>)[]): Promise<Timed<T[]>[]> {
  const results = tasks.map((): Timed<T>[] => []);
  for (const turn of chunksOf(inputs, Math.ceil(inputs.length / TURNS))) {
    for (const [k, task] of tasks.entries()) for (const input of turn) results[k].push(await timed(() => task(input)));
  }
  return results.map((all) => {
    const kept = all.slice(all.length >> 1);
    return { answer: kept.map(({ answer }) => answer), seconds: median(kept).seconds };
  });
}

export async function run(command: string, args: string[]): Promise<string> {
  return (await promisify(execFile)(command, args, { maxBuffer: 2 ** 26 })).stdout;
}

export function peakMegabytes(pid: number): number {
  return Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))![1]) / 1024;
}

export function duration(seconds: number): string {
  return seconds < 0.1 ? `${(1000 * seconds).toPrecision(3)} ms` : `${seconds.toPrecision(3)} s`;
}

export function printRow(...cells: unknown[]): void {
  console.log(`| ${cells.join(' | ')} |`);
}

export function printHeading(title: string, ...columns: string[]): void {
  console.log(`\n${title}\n`);
  printRow(...columns);
  console.log(`|${'---|'.repeat(columns.length)}`);
}

export function checkSame(what: string, ours: unknown, theirs: unknown): void {
  if (JSON.stringify(ours) === JSON.stringify(theirs)) return;
  console.log(
    `DIFFERENT ANSWERS: ${what}: ${JSON.stringify(ours).slice(0, 200)} against ${JSON.stringify(theirs).slice(0, 200)}`,
  );
  process.exitCode = 1;
}

/** Prints how many times as fast Skygraph is as a peer, having checked that they agree. */
export function compare(job: string, ours: Timed, peer: string, theirs: Timed, must?: number): void {
  checkSame(`${job}, ${peer}`, ours.answer, theirs.answer);
  const ratio = theirs.seconds / ours.seconds;
  const verdict = must === undefined ? '' : `${must.toPrecision(2)}${ratio >= must ? '' : ', MISSED'}`;
  printRow(job, duration(ours.seconds), peer, duration(theirs.seconds), ratio.toPrecision(3), verdict);
}
