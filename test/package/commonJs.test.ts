import { execFileSync } from 'node:child_process';
import { mkdirSync, symlinkSync } from 'node:fs';
import path from 'node:path';
import ts from 'typescript';
import { expect, it } from 'vitest';
import { writeTree } from '../formats/support/recordings.js';
import { scratchFolder } from '../support/cli.js';

const scratch = scratchFolder();
writeTree(scratch(), {
  'package.json': '{ "type": "commonjs" }',
  'user.ts': `
    import { Odometry, type Pose } from 'sylvester-odometry';
    const pose: Pose = new Odometry().register({ stampNs: 1n, points: new Float32Array() }).pose;
    // @ts-expect-error -- so the types are not just any
    pose.absent;
    console.log(pose.translation.join());`,
});
mkdirSync(scratch('node_modules'));
symlinkSync(path.join(import.meta.dirname, '..', '..'), scratch('node_modules/sylvester-odometry'));

it.each(['CommonJS', 'Node16', 'NodeNext'])(
  'gives its types and code to CommonJS under %s',
  (name) => {
    const settings = {
      target: 'ES2022',
      module: name,
      strict: true,
      types: [],
      skipDefaultLibCheck: true,
    };
    const { options } = ts.convertCompilerOptionsFromJson(settings, scratch());
    const program = ts.createProgram([scratch('user.ts')], options);
    const faults = ts.getPreEmitDiagnostics(program);
    expect(
      faults.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, ' ')),
    ).toEqual([]);
    program.emit();
    expect(execFileSync(process.execPath, [scratch('user.js')], { encoding: 'utf8' })).toBe(
      '0,0,0\n',
    );
  },
);
