import { existsSync } from 'node:fs';
import path from 'node:path';
import { chromium } from 'playwright-core';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];

export const NO_CHROMIUM = 'Chromium was not found: install it, or name it in CHROME_BIN.';

/** The system's browser, if it has one. */
export const chromiumPath = [
  process.env.CHROME_BIN ?? '',
  ...process.env.PATH.split(path.delimiter).flatMap((bin) => NAMES.map((n) => path.join(bin, n))),
].find(existsSync);

/** A headless browser that resolves no host name, so that it stays off the network. */
export function launchChromium() {
  if (!chromiumPath) throw new Error(NO_CHROMIUM);
  const args = ['--host-resolver-rules=MAP * ~NOTFOUND'];
  return chromium.launch({ executablePath: chromiumPath, args });
}
