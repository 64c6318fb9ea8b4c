// The steps of reading and writing files that can run in another thread. Their inputs and outputs are plain data, and
// each loads its code when it is first needed.

export const TASKS = {
  scanText: async () => (await import('../text/scan-segment.js')).scanSegment,
  readText: async () => (await import('../text/read-segment.js')).readSegment,
  writeText: async () => (await import('../write/encode-rows.js')).encodePacked,
  writeParquet: async () => (await import('../parquet/encode-group.js')).encodeGroup,
};

export type TaskName = keyof typeof TASKS;
type Task<Name extends TaskName> = Awaited<ReturnType<(typeof TASKS)[Name]>>;
export type Input<Name extends TaskName> = Parameters<Task<Name>>[0];
export type Output<Name extends TaskName> = Awaited<ReturnType<Task<Name>>>;

/** Runs a task in the calling thread. */
export async function runHere<Name extends TaskName>(name: Name, input: Input<Name>): Promise<Output<Name>> {
  return ((await TASKS[name]()) as (input: unknown) => Output<Name>)(input);
}

/** An input or an output may have `bytes`, which fill buffers of their own. They are moved to the other thread, not copied. */
export function buffersOf(message: object): ArrayBuffer[] {
  const { bytes = [] } = message as { bytes?: Uint8Array<ArrayBuffer> | Uint8Array<ArrayBuffer>[] };
  return [bytes].flat().map(({ buffer }) => buffer);
}
