// Preloaded into a measured process, whose peak memory cannot be read once it has ended.
const fs = process.getBuiltinModule('node:fs');

process.on('exit', () => fs.writeSync(2, fs.readFileSync('/proc/self/status')));
