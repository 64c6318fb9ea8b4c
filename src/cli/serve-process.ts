// The program of each process of `serve --processes`.
import { serveAsTold } from '../server/processes/serving.js';
import { startOneServer } from './start-server.js';
import { COMMAND_WORDS } from './words.js';

serveAsTold(startOneServer, COMMAND_WORDS);
