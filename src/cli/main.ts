#!/usr/bin/env node
// Node 12 must be able to parse this file, so that it can say which Node is needed.
import { createRequire } from 'module';

createRequire(import.meta.url)('../../scripts/ros/require-node.cjs');
void import('./program.js');
