// Ends the process if this Node is too old. Every entry point loads it before anything else, and
// it keeps to syntax that the oldest Node of any distribution can parse.
var version = process.versions.node.split('.').map(Number);

if (version[0] < 20 || (version[0] === 20 && version[1] < 20)) {
  console.error(
    'error: Node.js 20.20 or later is needed, but ' +
      process.execPath +
      ' is ' +
      process.version +
      '; install one from https://nodejs.org/en/download and put it first on the PATH',
  );
  process.exit(1);
}
