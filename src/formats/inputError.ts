/** A fault in what the user gave. Its message is one line: the file, the cause and what to do. */
export class InputError extends Error {
  override name = 'InputError';
}
