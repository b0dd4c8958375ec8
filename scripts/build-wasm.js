// Compiles each assembly/index.ts under src into generated/wasm.ts beside it. The module is
// embedded as text so that it loads synchronously in Node, in workers and in browser bundles.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';

const source = path.join(import.meta.dirname, '..', 'src');
const flags = [
  ...['-O3', '--noAssert', '--runtime', 'stub', '--enable', 'simd', '--use', 'abort='],
  // Warnings about vectors passed between files, and about 64-bit addresses.
  ...['--disableWarning', '112', '--disableWarning', '201'],
];

function fingerprint(folder) {
  const hash = createHash('sha256').update(fs.readFileSync(import.meta.filename));
  for (const name of fs.readdirSync(folder).sort()) {
    hash.update(name).update(fs.readFileSync(path.join(folder, name)));
  }
  return hash.digest('hex');
}

async function compile(folder) {
  const { default: asc } = await import('assemblyscript/asc');
  let binary;
  // --debug keeps function names, which profilers show.
  const names = process.env.SYLVESTER_WASM_NAMES ? ['--debug'] : [];
  const { error, stderr } = await asc.main(
    ['index.ts', '--baseDir', folder, '--outFile', 'module.wasm', ...flags, ...names],
    { writeFile: (_name, contents) => void (binary = contents) },
  );
  if (error) throw new Error(`${folder}\n${stderr.toString()}`);
  return Buffer.from(binary);
}

const entries = fs.readdirSync(source, { recursive: true });
for (const entry of entries.filter((file) => file.endsWith(path.join('assembly', 'index.ts')))) {
  const folder = path.join(source, path.dirname(entry));
  const target = path.join(folder, '..', 'generated', 'wasm.ts');
  const header = `// Built from ../assembly, ${fingerprint(folder)}${process.env.SYLVESTER_WASM_NAMES ?? ''}\n`;
  if (fs.existsSync(target) && fs.readFileSync(target, 'utf8').startsWith(header)) continue;

  const base64 = (await compile(folder)).toString('base64');
  fs.mkdirSync(path.dirname(target), { recursive: true });
  const partial = `${target}.${process.pid}`;
  fs.writeFileSync(
    partial,
    `${header}export function compileModule(): WebAssembly.Module {
  const text = atob('${base64}');
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new WebAssembly.Module(bytes);
}
`,
  );
  fs.renameSync(partial, target);
}
