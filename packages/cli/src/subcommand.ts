import { Command, type Option } from 'commander';

interface Manual {
  /** For the list of commands. */
  readonly summary: string;
  /** For the command's own help, after the summary. */
  readonly details?: string;
  readonly flags?: readonly Option[];
  readonly examples?: readonly string[];
}

export function subcommand(name: string, { summary, details = '', flags = [], examples = [] }: Manual): Command {
  const sentence = `${summary[0].toUpperCase()}${summary.slice(1)}.`;
  const command = new Command(name).summary(summary).description(`${sentence} ${details}`.trimEnd());
  for (const flag of flags) command.addOption(flag);
  const lines = examples.map((example) => `  omnifft ${name} ${example}`);
  return examples.length > 0 ? command.addHelpText('after', ['\nExamples:', ...lines].join('\n')) : command;
}
