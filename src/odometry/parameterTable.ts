import { closest } from 'fastest-levenshtein';

interface Described<Type extends string, Value> {
  type: Type;
  default: Value;
  description: string;
  /** Fixed at start; a running node refuses to change it. */
  readOnly?: boolean;
}

export interface NumberSpec extends Described<'double' | 'integer', number> {
  /** Both ends are allowed. */
  range: readonly [number, number];
  unit?: string;
}

export interface StringSpec extends Described<'string', string> {
  choices?: readonly string[];
}

export type ParameterSpec = NumberSpec | StringSpec | Described<'bool', boolean>;
export type ParameterTable = Readonly<Record<string, ParameterSpec>>;
export type ParameterValue = number | string | boolean;

type ValueOf<Spec> = Spec extends { choices: readonly (infer Choice)[] }
  ? Choice
  : Spec extends { type: 'string' }
    ? string
    : Spec extends { type: 'bool' }
      ? boolean
      : number;

export type ValuesOf<Table extends ParameterTable> = {
  -readonly [Name in keyof Table]: ValueOf<Table[Name]>;
};

export class ParameterError extends Error {
  override name = 'ParameterError';
}

export function defaultsOf<Table extends ParameterTable>(table: Table): ValuesOf<Table> {
  const entries = Object.entries(table).map(([name, spec]) => [name, spec.default]);
  return Object.fromEntries(entries) as ValuesOf<Table>;
}

/** What a parameter accepts, as a phrase: "a number from 0 to 100 m". */
export function describeAllowed(spec: ParameterSpec): string {
  if (spec.type === 'bool') return 'true or false';
  if (spec.type === 'string') return spec.choices ? `one of ${spec.choices.join(', ')}` : 'text';
  const kind = spec.type === 'integer' ? 'an integer' : 'a number';
  return `${kind} from ${spec.range[0]} to ${spec.range[1]}${spec.unit ? ` ${spec.unit}` : ''}`;
}

export function describeUnknown(table: ParameterTable, name: string): string {
  return `unknown parameter "${name}"; did you mean "${closest(name, Object.keys(table))}"?`;
}

function accepts(spec: ParameterSpec, value: unknown): value is ParameterValue {
  if (spec.type === 'bool') return typeof value === 'boolean';
  if (spec.type === 'string') {
    return typeof value === 'string' && (spec.choices?.includes(value) ?? true);
  }
  if (typeof value !== 'number' || !(value >= spec.range[0] && value <= spec.range[1]))
    return false;
  return spec.type === 'double' || Number.isInteger(value);
}

/** The value as the table wants it. ROS delivers integers as bigints, for floats too. */
export function checkParameter(
  table: ParameterTable,
  name: string,
  given: unknown,
): ParameterValue {
  if (!Object.hasOwn(table, name)) throw new ParameterError(describeUnknown(table, name));
  const value = typeof given === 'bigint' ? Number(given) : given;
  if (accepts(table[name], value)) return value;
  const shown = typeof value === 'number' ? value : JSON.stringify(value);
  const fault = `${name} must be ${describeAllowed(table[name])}, not ${shown}`;
  throw new ParameterError(fault + adviceOnQuotes(table[name], value));
}

/** Quotes decide a value's type, in a parameter file as in a program. */
function adviceOnQuotes(spec: ParameterSpec, value: unknown): string {
  if (spec.type === 'string') {
    const isBare = typeof value === 'number' || typeof value === 'boolean';
    return isBare && !spec.choices ? '; put it in quotes' : '';
  }
  if (typeof value !== 'string') return '';
  const fits =
    spec.type === 'bool' ? /^(true|false)$/i.test(value) : Number(value) === parseFloat(value);
  return fits ? '; the quotes make it text, so remove them' : '';
}

/** `current` with every change checked and applied. */
export function withChanges<Table extends ParameterTable>(
  table: Table,
  current: ValuesOf<Table>,
  changes: Readonly<Record<string, unknown>>,
): ValuesOf<Table> {
  const checked = Object.entries(changes)
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => [name, checkParameter(table, name, value)] as const);
  return { ...current, ...Object.fromEntries(checked) };
}
