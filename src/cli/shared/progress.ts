import { oneLine } from './describeFailure.js';

export interface Progress {
  /** `note` follows the bar: "12.3 m, tracking". */
  update(scansDone: number, note?: string): void;
  /** Prints one line on standard error, above the bar. */
  log(line: string): void;
  /** Removes the bar. Call it on failure too. */
  stop(): void;
}

/** A bar of scans on standard error. Off a terminal there is none, and its library is not loaded. */
export async function startProgress(scanCount?: number): Promise<Progress> {
  const print = (line: string) => void process.stderr.write(`${oneLine(line)}\n`);
  if (!process.stderr.isTTY) return { update() {}, log: print, stop() {} };

  const { SingleBar, Presets } = await import('cli-progress');
  const counter = scanCount
    ? '{bar} {value}/{total} scans, {eta_formatted} left'
    : '{value} scans, {duration_formatted}';
  // `linewrap` cuts long lines; without it the terminal's own wrapping is turned off meanwhile.
  const options = {
    format: `${counter}  {note}`,
    barsize: 24,
    clearOnComplete: true,
    linewrap: true,
  };
  const bar = new SingleBar({ ...options, etaBuffer: 100 }, Presets.shades_classic);
  bar.start(scanCount ?? Number.MAX_SAFE_INTEGER, 0, { note: '' });
  return {
    update: (scansDone, note = '') => bar.update(scansDone, { note }),
    log(line) {
      process.stderr.cursorTo(0);
      process.stderr.clearLine(0);
      print(line);
    },
    stop: () => bar.stop(),
  };
}
