// What is public can never be withdrawn, so a name joins these lists only on purpose.
import { readFileSync } from 'node:fs';
import ts from 'typescript';
import { describe, expect, it } from 'vitest';
import * as library from '../../src/index.js';

const VALUES = ['Localizer', 'Odometry', 'PRESETS', 'ParameterError', 'solvePnP', 'solvePose'];
const TYPES = `
  Correspondence CriticalPoint Intrinsics Matrix3 OdometryParameters OdometryResult PnPOptions
  PnPSolution Pose PoseSolution Quaternion RansacOptions Scan SolverOptions TrackingState Twist
  UndeterminedDirection Vector3 ImuReading ImuStatus SensorState WheelReading WheelStatus
  Localization PlaceHint`
  .trim()
  .split(/\s+/);
const ODOMETRY = [
  'addImu',
  'addWheels',
  'configure',
  'lastScan',
  'localMap',
  'mountBase',
  'mountImu',
  'mountWheels',
  'parameters',
  'register',
  'reset',
  'setPose',
];

const read = (file) => readFileSync(new URL(`../../${file}`, import.meta.url), 'utf8');
const statementsOf = (file) =>
  ts.createSourceFile(file, read(file), ts.ScriptTarget.Latest).statements;

describe('the public API', () => {
  it('has these values and types, and these entry points', () => {
    expect(Object.keys(library).sort()).toEqual(VALUES);
    const names = statementsOf('src/index.ts')
      .filter(ts.isExportDeclaration)
      .flatMap(({ exportClause }) => exportClause.elements.map(({ name }) => name.text));
    expect(names.sort()).toEqual([...VALUES, ...TYPES].sort());
    expect(Object.keys(JSON.parse(read('package.json')).exports)).toEqual([
      '.',
      './degree7',
      './package.json',
    ]);
  });

  it('has these members of Odometry', () => {
    const { members } = statementsOf('src/odometry/odometry.ts').find(ts.isClassDeclaration);
    const isPrivate = ({ modifiers }) =>
      modifiers?.some((m) => m.kind === ts.SyntaxKind.PrivateKeyword);
    // These are left out of the type declarations.
    const isInternal = ({ jsDoc = [] }) =>
      jsDoc.some(({ tags = [] }) => tags.some(({ tagName }) => tagName.text === 'internal'));
    const names = members
      .filter((each) => each.name && !isPrivate(each) && !isInternal(each))
      .map(({ name }) => name.text);
    expect(names.sort()).toEqual(ODOMETRY);
  });

  it('is all named in docs/library.md', () => {
    const page = read('docs/library.md');
    const missing = (name) => !new RegExp(`\`${name}[\`(]`).test(page);
    expect([...VALUES, ...TYPES, ...ODOMETRY].filter(missing)).toEqual([]);
  });
});
