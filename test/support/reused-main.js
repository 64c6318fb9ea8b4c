// Runs the built command again and again, as test/support/reused.ts asks. A command has ended when it leaves nothing for
// the event loop to do, which is when a process of its own would exit.
import { runProgram } from '../../dist/src/cli/program.js';

let current;

process.on('message', async ({ args, cwd, env, endMark, stop }) => {
  if (stop) {
    if (current) current.isStopped = true;
    return process.emit('SIGTERM');
  }
  process.chdir(cwd);
  for (const name in process.env) if (!(name in env)) delete process.env[name];
  Object.assign(process.env, env);
  process.send('begun');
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
