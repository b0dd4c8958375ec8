#!/usr/bin/env node
// Node 12 must be able to parse this file, so that it can say which Node is needed.
import { createRequire } from 'module';

const require = createRequire(import.meta.url);

require('../../scripts/ros/require-node.cjs');
// The same program, joined into one file by scripts/bundle-run.js.
if (process.argv[2] === 'run') require('./run.cjs');
else void import('./program.js');
