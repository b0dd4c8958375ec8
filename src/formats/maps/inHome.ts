import { homedir } from 'node:os';

/** No shell expands the ~ of `map_file:=~/…`, nor one in a parameter file. */
export function inHome(path: string): string {
  return path.replace(/^~(?=\/|$)/, () => homedir());
}
