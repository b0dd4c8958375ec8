const utf16 = (text) => Buffer.from(text, 'utf16le');

/** The same text as different editors and systems store it. */
export const ENCODINGS = {
  'UTF-8 with a BOM': (text) => `\uFEFF${text}`,
  'UTF-16LE with a BOM and CRLF': (text) => utf16(`\uFEFF${text.replaceAll('\n', '\r\n')}`),
  'UTF-16BE with a BOM': (text) => utf16(`\uFEFF${text}`).swap16(),
  'UTF-16LE without a BOM': utf16,
  'UTF-16BE without a BOM': (text) => utf16(text).swap16(),
  'Latin-1 in a comment': (text) => Buffer.from(`# Straße\n${text}`, 'latin1'),
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  CR: (text) => text.replaceAll('\n', '\r'),
  'no last newline': (text) => text.trimEnd(),
  'blank lines': (text) => `\n${text.replaceAll('\n', '\n  \n')}`,
  comments: (text) => `# 1 2 3\n${text.replaceAll('\n', ' # note\n')}`,
};

/** The same table of numbers, separated by single blanks, as people and spreadsheets lay it out. */
export const LAYOUTS = {
  tabs: (text) => text.replaceAll(' ', '\t'),
  commas: (text) => text.replaceAll(' ', ','),
  'commas and blanks': (text) => text.replaceAll(' ', ', '),
  semicolons: (text) => text.replaceAll(' ', ';'),
  'aligned columns': (text) => text.replace(/\S+/g, (field) => field.padStart(26)),
  'quoted fields': (text) => text.replace(/\S+/g, '"$&"').replaceAll(' ', ','),
  'empty cells and rows': (text) => text.replaceAll(' ', ',').replaceAll('\n', ',,\n,,,\n'),
  'a title and a header row': (text) => `Export 2024\nfirst second third\n${text}`,
};
