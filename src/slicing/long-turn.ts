// Long computations take turns, one in each turn of the event loop. A short request needs several turns, and would
// otherwise wait in each for a slice of every one of them.
const waiting: (() => void)[] = [];

/** Resolves in a later turn of the event loop, in which no other caller of this goes on. */
export function longTurn(): Promise<void> {
  return new Promise((resolve) => {
    if (waiting.push(resolve) === 1) setImmediate(resumeFirst);
  });
}

function resumeFirst(): void {
  waiting.shift()!();
  if (waiting.length > 0) setImmediate(resumeFirst);
}
