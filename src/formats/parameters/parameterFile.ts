import { isAlias, isMap, isScalar, isSeq, LineCounter, parseAllDocuments } from 'yaml';
import type { Document, ParsedNode, YAMLMap } from 'yaml';
import { InputError } from '../inputError.js';
import { parseParameterRule, parsePlainValue } from './parameterOverrides.js';
import type { ParameterOverride } from './parameterOverrides.js';
import { toStrictYaml } from './strictYaml.js';
import { excerpt, lineError, readTextFile } from '../text/textFile.js';

const MAX_BYTES = 2_000_000;
const PARAMETERS_KEY = 'ros__parameters';

type Warn = (warning: string) => void;

/** Every value of a ROS 2 parameter file, for whichever node, in the file's order. */
export function readParameterFile(file: string, warn?: Warn): ParameterOverride[] {
  const overrides = parseParameterFile(readTextFile(file, MAX_BYTES), file);
  if (overrides.length === 0) warn?.(`${file}: sets no parameters; is it the right file?`);
  return overrides;
}

export function parseParameterFile(text: string, file: string): ParameterOverride[] {
  let parsed = parseYaml(text);
  if (parsed.documents.some(({ errors }) => errors.length > 0))
    parsed = parseYaml(toStrictYaml(text));
  const { documents, lineAt } = parsed;
  const overrides: ParameterOverride[] = [];

  /** `names` is undefined above ros__parameters, where keys spell the node's name. */
  function collect(map: YAMLMap.Parsed, nodes: string[], names?: string[]): void {
    for (const { key, value } of map.items) {
      const line = lineAt((key ?? map).range[0]);
      const word = isScalar(key) ? String(key.value) : '';
      if (isAlias(value) || word === '') {
        throw lineError(file, line, 'ROS reads only plain keys and values; write it out');
      }
      if (isMap(value)) {
        if (names) collect(value, nodes, [...names, word]);
        else if (word !== PARAMETERS_KEY) collect(value, [...nodes, word]);
        else collect(value, nodes, []);
      } else if (names) {
        const node = nodes.join('/').replace(/\/+/g, '/') || '/**';
        const name = [...names, word].join('.');
        overrides.push({
          node,
          name,
          value: valueOf(value),
          source: `${file}, line ${line}`,
          file,
        });
      } else if (word !== PARAMETERS_KEY || valueOf(value) !== '') {
        const advice = `put it under "/**:" and "${PARAMETERS_KEY}:" (two underscores)`;
        throw lineError(file, line, `${excerpt(word)} is outside the parameters; ${advice}`);
      }
    }
  }

  for (const { errors, contents } of documents) {
    if (errors.length > 0) {
      const cause = errors[0].message.split('\n')[0];
      throw lineError(file, lineAt(errors[0].pos[0]), `not valid YAML (${cause}); correct it`);
    }
    if (isMap(contents)) collect(contents, []);
    else if (valueOf(contents) !== '') {
      throw new InputError(`${file}: not a ROS 2 parameter file; start it with "/**:"`);
    }
  }
  return overrides;
}

function parseYaml(text: string) {
  const lineCounter = new LineCounter();
  // The failsafe schema leaves scalars as text, to be typed by rcl's rules and not by YAML's.
  const options = { schema: 'failsafe', lineCounter, uniqueKeys: false, prettyErrors: false };
  return {
    documents: parseAllDocuments(text, options) as Document.Parsed[],
    lineAt: (offset: number) => lineCounter.linePos(offset).line,
  };
}

function valueOf(node: ParsedNode | null): unknown {
  if (isSeq(node)) return node.items.map(valueOf);
  if (!isScalar(node)) return '';
  const text = String(node.value);
  return node.type === 'PLAIN' && !node.tag?.endsWith(':str') ? parsePlainValue(text) : text;
}

/** The values of every `-p`, `--param` and `--params-file` in a node's arguments, in order. */
export function overridesFromRosArguments(
  argv: readonly string[],
  warn?: Warn,
): ParameterOverride[] {
  const overrides: ParameterOverride[][] = [];
  let forRos = false;
  for (let index = 0; index < argv.length; index++) {
    const flag = argv[index];
    if (flag === '--ros-args' || flag === '--') forRos = flag === '--ros-args';
    if (!forRos || !['-p', '--param', '--params-file'].includes(flag)) continue;
    const value = argv.at(++index);
    if (value === undefined) throw new InputError(`${flag} is the last argument; give it a value`);
    overrides.push(
      flag === '--params-file' ? readParameterFile(value, warn) : [parseParameterRule(value)],
    );
  }
  return overrides.flat();
}
