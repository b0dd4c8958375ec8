// What a built copy of the package offers, a fact a line. offered.txt holds the release's facts.
import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { Command } from 'commander';
import ts from 'typescript';

const COMMANDS = ['node', 'play', 'demo', 'run', 'eval', 'convert', 'info'];
/** Callers make these, so a new member that is required would break them. */
const GIVEN_BY_CALLERS = /^(Scan|Pose|Intrinsics|\w+Options)$/;

export function libraryFacts(root) {
  const entry = path.join(root, 'src', 'index.ts');
  const options = { strict: true, target: ts.ScriptTarget.ES2023, module: ts.ModuleKind.NodeNext };
  const program = ts.createProgram([entry], { ...options, types: [], lib: ['lib.es2023.d.ts'] });
  const checker = program.getTypeChecker();
  const show = (type) => checker.typeToString(type, undefined, ts.TypeFormatFlags.NoTruncation);

  function* ofSignature(name, signature) {
    yield `${name} needs ${signature.minArgumentCount} arguments and gives ${show(signature.getReturnType())}`;
    for (const [k, parameter] of signature.parameters.entries()) {
      yield `${name} argument ${k + 1}: ${show(checker.getTypeOfSymbol(parameter))}`;
    }
  }

  function* ofMembers(name, type) {
    for (const each of type.isUnion() ? type.types : []) {
      yield `${name} may be ${show(each)}`;
      yield* ofMembers(show(each), each);
    }
    if (checker.isArrayLikeType(type) || !(type.flags & ts.TypeFlags.Object)) return;
    for (const member of type.getProperties()) {
      const declaration = member.valueDeclaration;
      if (declaration && ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Private)
        continue;
      if (declaration && program.isSourceFileDefaultLibrary(declaration.getSourceFile())) continue;
      const memberType = checker.getTypeOfSymbol(member);
      const [method] = memberType.getCallSignatures();
      if (method) yield* ofSignature(`${name}.${member.name}`, method);
      else if (/^(OdometryParameters|PRESETS)$/.test(name)) yield `${name}.${member.name}`;
      else yield `${name}.${member.name}: ${show(memberType)}`;
    }
    if (!GIVEN_BY_CALLERS.test(name)) return;
    const required = type.getProperties().filter(({ flags }) => !(flags & ts.SymbolFlags.Optional));
    yield `${name} requires [${required.map((member) => member.name).sort()}]`;
  }

  function* ofExport(alias) {
    const [name, symbol] = [alias.name, checker.getAliasedSymbol(alias)];
    const [isValue, isType] = [ts.SymbolFlags.Value, ts.SymbolFlags.Type].map(
      (f) => symbol.flags & f,
    );
    yield `${name} is a ${isValue ? 'value' : 'type'}`;
    if (isType) yield* ofMembers(name, checker.getDeclaredTypeOfSymbol(symbol));
    if (!isValue) return;
    const type = checker.getTypeOfSymbol(symbol);
    const [signature] = [...type.getCallSignatures(), ...type.getConstructSignatures()];
    yield* signature ? ofSignature(name, signature) : ofMembers(name, type);
  }

  const exported = checker.getExportsOfModule(
    checker.getSymbolAtLocation(program.getSourceFile(entry)),
  );
  // The compiler spells OdometryParameters out as its whole table, which may grow.
  const byName = (fact) => fact.replace(/ValuesOf<\{.*\}>/, 'OdometryParameters');
  return exported.flatMap((alias) => [...ofExport(alias)]).map((fact) => `library ${byName(fact)}`);
}

export async function commandFacts(root) {
  const facts = [];
  for (const name of COMMANDS) {
    const command = new Command(name);
    (await import(pathToFileURL(path.join(root, 'dist', 'cli', `${name}.js`)).href)).define(
      command,
    );
    const { registeredArguments, options } = command;
    const needed = [
      ...registeredArguments.filter(({ required }) => required).map((each) => each.name()),
      ...options.filter(({ mandatory }) => mandatory).map(({ long }) => long),
    ];
    facts.push(`${name} needs [${needed}]`);
    facts.push(
      ...registeredArguments.map((each, k) => `${name} argument ${k + 1}: ${each.name()}`),
    );
    for (const { long, short, required, argChoices = [], defaultValue } of options) {
      facts.push(`${name} ${long} takes ${required ? 'a' : 'no'} value`);
      if (short) facts.push(`${name} ${short} is ${long}`);
      if (defaultValue !== undefined) facts.push(`${name} ${long} defaults to ${defaultValue}`);
      facts.push(...argChoices.map((choice) => `${name} ${long} may be ${choice}`));
    }
  }
  return facts.map((fact) => `command ${fact}`);
}

export function fileFacts(root) {
  const read = (...parts) => readFileSync(path.join(root, ...parts), 'utf8');
  const launchArguments = readdirSync(path.join(root, 'launch')).flatMap((file) =>
    // An <arg> with a value is passed on to another file, and not declared.
    [...read('launch', file).matchAll(/<arg name="(\w+)"(?![^>]*\svalue=)([^>]*)>/g)].map(
      ([, name, rest]) =>
        `launch/${file} takes ${name}, ${/default="[^"]*"/.exec(rest)?.[0] ?? 'required'}`,
    ),
  );
  const lines = read('msg', 'Status.msg')
    .replace(/#.*/g, '')
    .match(/\S.*\S/g);
  // One fact for all the fields: a message that gains one is another type on the wire.
  const fields = lines.filter((line) => !line.includes('=')).join(', ');
  return [
    ...launchArguments,
    ...readdirSync(path.join(root, 'config')).map((file) => `config/${file} exists`),
    `msg/Status.msg has exactly: ${fields}`,
    ...lines.filter((line) => line.includes('=')).map((line) => `msg/Status.msg has ${line}`),
    ...Object.keys(JSON.parse(read('package.json')).bin).map(
      (name) => `package.json installs ${name}`,
    ),
  ].map((fact) => `file ${fact}`);
}

/** The released facts that today's do not cover. A range may widen; all else must stand as it is. */
export function brokenFacts(released, today) {
  const rangeOf = (fact) => /^(.*) ranges from (\S+) to (\S+)$/.exec(fact)?.slice(1);
  const covers = (now, then) => now?.[0] === then[0] && +now[1] <= +then[1] && +now[2] >= +then[2];
  return released.filter((fact) => {
    const range = rangeOf(fact);
    return range ? !today.some((other) => covers(rangeOf(other), range)) : !today.includes(fact);
  });
}
