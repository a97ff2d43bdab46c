import { Command, type Option } from 'commander';

interface CommandHelp {
  /** The command's line in the list of commands. */
  readonly summary: string;
  /** Further sentences, which follow the summary in the command's own help. */
  readonly details?: string;
  readonly flags?: readonly Option[];
  readonly examples?: readonly string[];
}

/** A Commander command with its flags and help. The caller adds the arguments and the action. */
export function subcommand(name: string, { summary, details = '', flags = [], examples = [] }: CommandHelp): Command {
  const sentence = `${summary[0].toUpperCase()}${summary.slice(1)}.`;
  const command = new Command(name).summary(summary).description(`${sentence} ${details}`.trimEnd());
  for (const flag of flags) command.addOption(flag);
  const lines = examples.map((example) => `  omnifft ${name} ${example}`);
  return examples.length > 0 ? command.addHelpText('after', ['\nExamples:', ...lines].join('\n')) : command;
}
