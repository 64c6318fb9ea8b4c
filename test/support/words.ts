// For tests that call the layers below a command, and expect its messages.
import { COMMAND_WORDS } from '../../src/cli/words.js';
import { say, type Message } from '../../src/vocabulary.js';

export const asCommand = (message: Message) => say(message, COMMAND_WORDS);

export function throwAsCommand(error: any): never {
  if (error.wording) error.message = asCommand(error.wording);
  throw error;
}
