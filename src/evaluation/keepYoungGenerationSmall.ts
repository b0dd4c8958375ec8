import { setFlagsFromString } from 'node:v8';

/**
 * Over a long run V8 doubles each thread's young generation again and again, to 32 MB. This stops
 * it for the whole process. On the command line the same flag is ignored.
 */
export function keepYoungGenerationSmall(): void {
  setFlagsFromString('--semi-space-growth-factor=1');
}
