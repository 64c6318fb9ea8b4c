import { InvalidArgumentError, Option, type Command } from 'commander';
import { SETTINGS, variableOf, type SettingName } from '../gateway/settings.js';
import { flagOf } from './words.js';

export function repeated(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

export function finiteNumber(text: string): number {
  if (text.trim() === '' || !Number.isFinite(Number(text))) throw new InvalidArgumentError('It must be a number.');
  return Number(text);
}

/** Gives a command --config and the flags of some settings. `loadSettings` reads them, with their defaults. */
export function withSettings(command: Command, names: readonly SettingName[]): Command {
  for (const name of names) {
    const setting = SETTINGS.shape[name];
    const fallback = name === 'db' ? undefined : setting.safeParse(undefined).data;
    const notes = [variableOf(name), ...(fallback === undefined ? [] : [`default ${String(fallback)}`])].join(', ');
    const option = new Option(`${flagOf(name)} <value>`, `${setting.description} (${notes})`);
    command.addOption(name === 'db' ? option.argParser(repeated) : option);
  }
  return command.option('--config <file>', 'a JSON or YAML file of settings (SKYGRAPH_CONFIG)');
}

/** The flags of `ColumnFlags`. */
export function withColumnFlags(command: Command, idHelp = 'the ids; without any, rows are numbered from 1'): Command {
  return command
    .option('--id <column>', idHelp)
    .option('--ra <column>', 'right ascension')
    .option('--dec <column>', 'declination')
    .option('--sigma <column|arcsec>', 'one-sigma positional error on each axis')
    .option('--pmra <column>', 'proper motion in RA, with cos(dec); mas a year unless it has a unit')
    .option('--pmdec <column>', 'proper motion in declination')
    .option('--epoch <column|year>', 'the Julian year of the positions');
}

export function withExample(command: Command, ...lines: string[]): Command {
  return command.addHelpText('after', `\nExample:\n${lines.map((line) => `  ${line}`).join('\n')}`);
}
