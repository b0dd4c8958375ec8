import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

// A layer may import only the layers before it.
const layers = [
  'geometry',
  'solver',
  'odometry',
  'localization',
  'formats',
  'robot',
  'evaluation',
  'simulation',
  'ros',
  'cli',
];
const portableLayers = ['geometry', 'solver', 'odometry', 'localization', 'robot'];
// Each owns the boundary to one WebAssembly module, and so is the only place that knows an offset.
const kernelFolders = ['odometry/kernel', 'solver/closedForm'];

function importRules(folder) {
  const [layer] = folder.split('/');
  const patterns = layers.slice(layers.indexOf(layer) + 1).map((later) => ({
    regex: `^(\\.\\./)+${later}/`,
    message: `${layer} comes before ${later} and may not import it.`,
  }));
  if (layer !== 'ros') {
    patterns.push({ regex: '^rclnodejs', message: 'Only src/ros imports rclnodejs.' });
  }
  if (portableLayers.includes(layer)) {
    patterns.push({ regex: '^node:', message: `${layer} must also run in a browser.` });
  }
  if (!kernelFolders.includes(folder)) {
    const message = `Only ${kernelFolders.join(' and ')} import generated WebAssembly.`;
    patterns.push({ regex: '(^|/)generated/', message });
  }
  return {
    files: [`src/${folder}/**`],
    rules: { 'no-restricted-imports': ['error', { patterns }] },
  };
}

export default defineConfig(
  globalIgnores(['dist', '**/generated', 'results', 'build', 'install', 'log']),
  js.configs.recommended,
  tseslint.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['src/**/*.ts'],
    ignores: ['src/**/assembly/**'],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
  },
  [...layers, ...kernelFolders].map(importRules),
);
