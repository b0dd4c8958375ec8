// The types for `require`. Every Node that this package supports can require an ES module, which
// TypeScript's node16 and node18 settings would deny.
// eslint-disable-next-line @typescript-eslint/ban-ts-comment -- other settings see no error here
// @ts-ignore
export * from './dist/index.js';
