// Compiles each assembly/index.ts under src into generated/wasm.ts beside it. That file holds the
// module as text, so that it loads synchronously in Node, in workers and in browser bundles. It
// also holds the exports' types and constants, so that a mismatch with their users fails the build.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';

const source = path.join(import.meta.dirname, '..', 'src');
const flags = [
  ...['-O3', '--noAssert', '--runtime', 'stub', '--enable', 'simd', '--use', 'abort='],
  ...['--bindings', 'raw', '--outFile', 'module.wasm'],
  // Warnings about vectors passed between files, and about 64-bit addresses.
  ...['--disableWarning', '112', '--disableWarning', '201'],
  // --debug keeps function names, which profilers show.
  ...(process.env.SYLVESTER_WASM_NAMES ? ['--debug'] : []),
];

function fingerprint(folder) {
  const hash = createHash('sha256').update(fs.readFileSync(import.meta.filename));
  for (const name of fs.readdirSync(folder, { recursive: true }).sort()) {
    if (name.endsWith('.ts')) hash.update(name).update(fs.readFileSync(path.join(folder, name)));
  }
  return hash.update(flags.join()).digest('hex');
}

async function compile(folder) {
  const { default: asc } = await import('assemblyscript/asc');
  const files = {};
  const { error, stderr } = await asc.main(['index.ts', '--baseDir', folder, ...flags], {
    writeFile: (name, contents) => void (files[name] = contents),
  });
  if (error) throw new Error(`${folder}\n${stderr.toString()}`);
  return { binary: Buffer.from(files['module.wasm']), declarations: files['module.d.ts'] };
}

/** The compiler's declarations, as the members of an interface. A returned bool is 0 or 1. */
function membersOf(declarations) {
  const text = declarations.replace(/\/\*\*.*?\*\//gs, '').replaceAll('): boolean', '): number');
  const functions = text.matchAll(/export function (\w+\(.*;)/g);
  const globals = text.matchAll(/export const (\w+): \{/g);
  return [
    ...Array.from(functions, ([, signature]) => signature),
    ...Array.from(globals, ([, name]) => `${name}: { readonly value: number };`),
  ];
}

/** The exported globals that are named in capitals. */
function constantsOf(binary) {
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(binary));
  const names = Object.keys(exports).filter((name) => name === name.toUpperCase());
  return names.map((name) => `export const ${name} = ${exports[name].value};`);
}

function moduleText({ binary, declarations }) {
  return `export interface Exports {
  memory: WebAssembly.Memory;
  ${membersOf(declarations).join('\n  ')}
}

${constantsOf(binary).join('\n')}

let compiled: WebAssembly.Module | undefined;

function compileModule(): WebAssembly.Module {
  const text = atob('${binary.toString('base64')}');
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new WebAssembly.Module(bytes);
}

/** A new instance, with a memory of its own. */
export function instantiate(): Exports {
  return new WebAssembly.Instance((compiled ??= compileModule())).exports as unknown as Exports;
}
`;
}

const entries = fs.readdirSync(source, { recursive: true });
for (const entry of entries.filter((file) => file.endsWith(path.join('assembly', 'index.ts')))) {
  const folder = path.join(source, path.dirname(entry));
  const target = path.join(folder, '..', 'generated', 'wasm.ts');
  const header = `// Built from ../assembly, ${fingerprint(folder)}\n`;
  if (fs.existsSync(target) && fs.readFileSync(target, 'utf8').startsWith(header)) continue;

  const text = header + moduleText(await compile(folder));
  fs.mkdirSync(path.dirname(target), { recursive: true });
  const partial = `${target}.${process.pid}`;
  fs.writeFileSync(partial, text);
  fs.renameSync(partial, target);
}
