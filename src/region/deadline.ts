// Geometry cannot pause, and even a small region may take a second. A deadline lets a caller give it up.

/** The clock is read once in this many checks, as reading it costs as much as a short step of geometry. */
const CHECKS_PER_READING = 16;

const OVERDUE = new Error('The computation has passed its deadline.');

let deadline = Infinity;
let checks = 0;

/** Every loop whose time is not bounded by the size of its input must call this. */
export function checkDeadline(): void {
  if (deadline < Infinity && ++checks % CHECKS_PER_READING === 0 && performance.now() > deadline) throw OVERDUE;
}

/** Undefined if `compute` was given up, so it must have no effects. */
export function tryWithin<T>(milliseconds: number, compute: () => T): { value: T } | undefined {
  deadline = performance.now() + milliseconds;
  try {
    return { value: compute() };
  } catch (error) {
    if (error === OVERDUE) return undefined;
    throw error;
  } finally {
    deadline = Infinity;
  }
}
