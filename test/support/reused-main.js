// Runs the built command again and again, as test/support/reused.ts asks. A command has ended when it leaves nothing for
// the event loop to do, which is when a process of its own would exit.
import { runProgram } from '../../dist/src/cli/program.js';

let current;

process.on('message', async ({ args, cwd, env, endMark, stop }) => {
  if (stop) {
    current.isStopped = true;
    return process.emit('SIGTERM');
  }
  process.chdir(cwd);
  process.env = env;
  process.channel.unref();
  current = { endMark };
  current.status = await runProgram(args);
  current.serves = process.listenerCount('SIGTERM') > 0;
});

process.on('beforeExit', () => {
  const { status, serves, isStopped, endMark } = current ?? {};
  current = undefined;
  // A server that was sent a real signal really ends.
  if (status === undefined || (serves && !isStopped)) return;
  process.channel.ref();
  for (const stream of [process.stdout, process.stderr]) stream.write(`${endMark}${process.exitCode ?? status}\n`);
  process.exitCode = undefined;
});
