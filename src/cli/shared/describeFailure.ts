const SYSTEM_CAUSES: Partial<Record<string, string>> = {
  ENOENT: 'no such file or folder; check the path',
  EACCES: 'permission denied; check its owner and mode',
  EPERM: 'not permitted; check its owner and mode',
  EISDIR: 'is a folder; name a file',
  ENOTDIR: 'part of the path is a file; check the path',
  EEXIST: 'a file of that name exists; choose another name',
  ENOSPC: 'the disk is full; free some space',
  EROFS: 'the file system is read-only; write elsewhere',
};

/** Errors that JavaScript throws by itself point to a fault of ours, not of the input. */
const INTERNAL = [TypeError, RangeError, ReferenceError, SyntaxError];

/** Any failure as one line. */
export function describeFailure(error: unknown): string {
  if (!(error instanceof Error)) return oneLine(String(error));
  const { code, path } = error as NodeJS.ErrnoException;
  const cause = SYSTEM_CAUSES[code ?? ''];
  if (cause) return oneLine(path ? `${path}: ${cause}` : cause);
  const internal = INTERNAL.some((kind) => error instanceof kind);
  return oneLine(error.message) + (internal ? ' (a bug; SYLVESTER_DEBUG=1 shows where)' : '');
}

/** Names from a file may hold line breaks or terminal escapes. */
export function oneLine(text: string): string {
  return text.replace(/\p{Cc}+/gu, ' ');
}
