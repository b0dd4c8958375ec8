import { Option, type Command } from 'commander';
import { InputError } from '../../formats/inputError.js';
import type { ParameterOverride } from '../../formats/parameters/parameterOverrides.js';
import { PRESETS, type PresetName } from '../../odometry/parameters.js';
import { describeAllowed, type ParameterSpec } from '../../odometry/parameterTable.js';
import { resolveRobotParameters, ROBOT_PARAMETERS } from '../../robot/robotParameters.js';
import type { RobotParameters } from '../../robot/robotParameters.js';

export interface SettingsOptions {
  /** Every -p and --params-file, in the order given: as in ROS, the last one wins. */
  parameterSources: ({ rule: string } | { file: string })[];
  preset?: PresetName | 'none';
  node?: string;
}

export interface Settings {
  parameters: RobotParameters;
  preset?: PresetName;
  /** What was chosen without being asked for, to tell the user. */
  notices: string[];
  warnings: string[];
}

/** Adds the options that `resolveSettings` reads, and the parameter table to the help. */
export function addSettingsOptions(command: Command): void {
  const sources: SettingsOptions['parameterSources'] = [];
  const presets = new Option('--preset <name>', 'settings to start from (KITTI folders: kitti)');
  command
    .setOptionValue('parameterSources', sources)
    .option('-p, --param <name:=value>', 'set a parameter; repeatable', (rule) =>
      sources.push({ rule }),
    )
    .option('--params-file <file>', 'a ROS 2 parameter file; repeatable', (file) =>
      sources.push({ file }),
    )
    .option('--node <name>', 'whose parameters to take, from a file for several nodes')
    .addOption(presets.choices([...Object.keys(PRESETS), 'none']))
    .addHelpText('after', () => parameterHelp(command));
}

/** The defaults, then the preset, then the files and rules. `suggested` is the input's preset. */
export async function resolveSettings(
  options: SettingsOptions,
  suggested?: PresetName,
): Promise<Settings> {
  const preset = options.preset === 'none' ? undefined : (options.preset ?? suggested);
  const base = preset ? PRESETS[preset] : {};
  const notices: string[] = [];
  if (preset && !options.preset) {
    notices.push(`Using the ${preset} preset (${asRules(base)}); --preset none turns it off.`);
  }
  if (options.parameterSources.length === 0) {
    if (options.node) throw new InputError('--node chooses from a file; add --params-file');
    return { parameters: resolveRobotParameters(base), preset, notices, warnings: [] };
  }
  const { selectOverrides } = await import('./selectOverrides.js');
  const warnings: string[] = [];
  const selected = selectOverrides(
    await readOverrides(options.parameterSources, warnings),
    options.node,
  );
  const parameters = resolveRobotParameters({ ...base, ...selected.changes });
  notices.push(...selected.notices);
  return { parameters, preset, notices, warnings: [...warnings, ...selected.warnings] };
}

/** The YAML library takes longer to load than ten scans to register, so only a file loads it. */
async function readOverrides(sources: SettingsOptions['parameterSources'], warnings: string[]) {
  const { parseParameterRule } = await import('../../formats/parameters/parameterOverrides.js');
  const overrides: ParameterOverride[][] = [];
  for (const source of sources) {
    overrides.push(
      'rule' in source
        ? [parseParameterRule(source.rule)]
        : (await import('../../formats/parameters/parameterFile.js')).readParameterFile(
            source.file,
            (warning) => warnings.push(warning),
          ),
    );
  }
  return overrides.flat();
}

function asRules(values: object): string {
  return Object.entries(values)
    .map(([name, value]) => `${name}:=${value}`)
    .join(', ');
}

function parameterHelp(command: Command): string {
  const help = command.createHelp();
  help.helpWidth = process.stdout.columns;
  const parameters = Object.entries<ParameterSpec>(ROBOT_PARAMETERS).map(([name, spec]) => [
    name,
    `${spec.description} (${describeAllowed(spec)}; default ${JSON.stringify(spec.default)})`,
  ]);
  const presets = Object.entries(PRESETS).map(([name, values]) => [name, asRules(values)]);
  const width = Math.max(...parameters.map(([name]) => name.length));
  const list = (rows: string[][]) =>
    rows.map(([term, text]) => help.formatItem(term, width, text, help)).join('\n');
  return `\nParameters:\n${list(parameters)}\n\nPresets:\n${list(presets)}`;
}
