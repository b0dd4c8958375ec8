/** A fault in what the user gave. Its message is one line: the file, the cause and what to do. */
export class InputError extends Error {
  override name = 'InputError';
}

/** The message of any error, led by the file that it is about. */
export function describeFault(file: string, error: unknown): string {
  const message = error instanceof Error ? error.message : String(error);
  return message.startsWith(file) ? message : `${file}: ${message}`;
}
