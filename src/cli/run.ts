import { EXIT, runProgram } from './program.js';
import { guardStandardOutput } from './standard-output.js';

guardStandardOutput(EXIT.failed);
process.exitCode = await runProgram(process.argv.slice(2));
