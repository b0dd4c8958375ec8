/** builtin_interfaces/Time. */
export interface Stamp {
  sec: number;
  nanosec: number;
}

const NS_PER_SECOND = 1_000_000_000n;

export function nsFromStamp({ sec, nanosec }: Stamp): bigint {
  return BigInt(sec) * NS_PER_SECOND + BigInt(nanosec);
}

export function stampFromNs(ns: bigint): Stamp {
  const nanosec = ((ns % NS_PER_SECOND) + NS_PER_SECOND) % NS_PER_SECOND;
  return { sec: Number((ns - nanosec) / NS_PER_SECOND), nanosec: Number(nanosec) };
}
