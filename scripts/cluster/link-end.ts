// One of the two ranks of link.ts. Its arguments are its rank and the folder to meet in. Rank 0 prints the figures.
import type { Communicator } from '../../src/parallel/communicator.js';
import { runJob } from '../../src/parallel/job.js';
import { usageOf } from '../../src/parallel/usage.js';
import type { Link } from './link.js';

/** As many as a subdomain has neighbors. */
const BURST = 26;
const ROUND_TRIPS = 2000;

/** Half a round trip. Its first decile is what an idle machine gives, even if this one is busy. */
async function latency(comm: Communicator): Promise<number> {
  const other = 1 - comm.rank;
  const message = new Float64Array(8);
  const seconds = new Float64Array(ROUND_TRIPS);
  for (let trip = 0; trip < ROUND_TRIPS; trip++) {
    const start = performance.now();
    if (comm.rank === 0) comm.send(other, message);
    await comm.receive(other);
    if (comm.rank === 1) comm.send(other, message);
    seconds[trip] = (performance.now() - start) / 2000;
  }
  return seconds.sort()[ROUND_TRIPS / 10];
}

/** The processor time, of all threads, to send a message and to receive one. */
async function cost(comm: Communicator, doubles: number, bursts: number): Promise<number> {
  const other = 1 - comm.rank;
  const message = new Float64Array(doubles);
  const before = usageOf(comm).cpuSeconds;
  for (let burst = 0; burst < bursts; burst++) {
    for (let k = 0; k < BURST; k++) comm.send(other, message);
    for (let k = 0; k < BURST; k++) await comm.receive(other);
  }
  return (usageOf(comm).cpuSeconds - before) / (bursts * BURST);
}

const place = { rank: Number(process.argv[2]), size: 2, launch: 'link', oneHost: false };
await runJob({ kind: 'launcher', place, folder: process.argv[3], network: 'eth0' }, async ({ comm }) => {
  // This lets the compiler do its work first.
  await cost(comm, 8, 400);
  const link: Link = {
    latencySeconds: await latency(comm),
    secondsPerMessage: await cost(comm, 8, 400),
    secondsPerByte: (await cost(comm, 2 ** 14, 10)) / 2 ** 17,
  };
  if (comm.rank === 0) console.log(JSON.stringify(link));
});
