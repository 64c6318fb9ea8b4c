import { cleanUpOnSignals } from '../formats/input-file.js';
import { EXIT, runProgram } from './program.js';
import { guardStandardOutput } from './standard-output.js';

guardStandardOutput(EXIT.failed);
cleanUpOnSignals();
process.exitCode = await runProgram(process.argv.slice(2));
