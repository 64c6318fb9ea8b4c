import { fstatSync, writeFileSync } from 'node:fs';

/** Ends the process if any of its output is lost: with `failedCode`, unless a reader such as `head` has had enough. */
export function guardStandardOutput(failedCode: number): void {
  const { stdout } = process;
  const stop = (error: NodeJS.ErrnoException): never => {
    if (error.code === 'EPIPE') process.exit(0);
    console.error(`skygraph: The output is incomplete: ${error.message}`);
    process.exit(failedCode);
  };
  stdout.on('error', stop);
  if (!fstatSync(stdout.fd).isFile()) return;
  // To a file, Node writes each chunk once and ignores how much of it was taken, as on a disk that has just filled.
  stdout._write = (chunk: Buffer, _encoding, done) => {
    try {
      writeFileSync(stdout.fd, chunk);
    } catch (error) {
      stop(error as Error);
    }
    done();
  };
}
