import type { Communicator } from './communicator.js';

/** What a rank has used so far. None of it grows while the rank waits, so it can be measured on a busy machine. */
export type Usage = Record<'cpuSeconds' | 'peakMemoryBytes' | 'bytes' | 'messages' | 'messagesInARow', number>;

export function usageOf({ traffic: { bytes, messages }, messagesInARow }: Communicator): Usage {
  const { userCPUTime, systemCPUTime, maxRSS } = process.resourceUsage();
  return {
    peakMemoryBytes: 1024 * maxRSS,
    cpuSeconds: (userCPUTime + systemCPUTime) / 1e6,
    bytes,
    messages,
    messagesInARow,
  };
}
