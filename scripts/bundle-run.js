// Joins the compiled modules of the `run` command into dist/cli/run.cjs. Node takes as long to load
// them one by one as ten scans take to register. The dependencies stay where npm put them.
import fs from 'node:fs';
import path from 'node:path';
import { build } from 'esbuild';

const root = path.join(import.meta.dirname, '..');
const cli = path.join(root, 'dist', 'cli');

const runAlone = {
  name: 'run alone',
  setup({ onResolve, onLoad }) {
    // The program imports a command only when it is named, and here that is always `run`.
    onResolve({ filter: /^\.\// }, ({ kind, importer, path: file }) => {
      const isCommand = kind === 'dynamic-import' && importer === path.join(cli, 'program.js');
      return isCommand && file !== './run.js' ? { external: true } : undefined;
    });
    // A module that finds a file from its own place goes on doing so from that place.
    onLoad({ filter: /\.js$/ }, ({ path: file }) => {
      const place = JSON.stringify(path.relative(cli, file).replaceAll(path.sep, '/'));
      const url = `new URL(${place}, BUNDLE_URL).href`;
      return { contents: fs.readFileSync(file, 'utf8').replaceAll('import.meta.url', url) };
    });
  },
};

await build({
  absWorkingDir: root,
  entryPoints: [path.join(cli, 'program.js')],
  outfile: path.join(cli, 'run.cjs'),
  bundle: true,
  packages: 'external',
  platform: 'node',
  format: 'cjs',
  // Here, since a module may have a `require` of its own.
  banner: { js: "'use strict'; const BUNDLE_URL = require('node:url').pathToFileURL(__filename);" },
  plugins: [runAlone],
  logOverride: { 'empty-import-meta': 'error' },
});
