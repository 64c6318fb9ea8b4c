// A process of its own, so that nothing else of the soak delays it. It asks for a cone at fixed times, whether or not
// the last has come, so that a stall counts against every request that would have met it.
import { callerAt, Refusal } from './caller.js';
import { digest, makeQuestions } from './questions.js';

export interface Sample {
  /** By `Date.now`. */
  readonly asked: number;
  readonly ms: number;
  readonly needs: string[];
  /** Or else the code of a refusal, or the text of another error. */
  readonly outcome: 'right' | 'wrong' | string;
}

const EVERY_MS = 50;

const caller = callerAt(process.argv[2], '127.0.0.2');
const cones = makeQuestions(['cone']);
let count = 0;
setInterval(async () => {
  const { ask, answers, needs } = cones[count++ % cones.length];
  const asked = Date.now();
  const started = performance.now();
  const outcome = await ask(caller).then(
    (lines) => (answers.includes(digest(lines)) ? 'right' : 'wrong'),
    (error) => (error instanceof Refusal ? error.code : String(error)),
  );
  process.send!({ asked, ms: performance.now() - started, needs, outcome } satisfies Sample);
}, EVERY_MS);
process.once('disconnect', () => process.exit());
