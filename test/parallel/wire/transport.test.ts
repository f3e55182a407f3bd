import { afterEach, expect, test, vi } from 'vitest';
import { Inbox } from '../../../src/parallel/wire/inbox.js';
import { MAX_WIRE_BYTES, zeromq } from '../../../src/parallel/wire/sockets.js';
import { ZeromqTransport } from '../../../src/parallel/wire/transport.js';

let transports = [];
afterEach(() => transports.forEach((transport) => transport.close()));

const transportOf = (rank, addresses, inbox, onError) =>
  new ZeromqTransport(
    { rank, size: addresses.length, silence: 60 },
    { addressOf: (to) => addresses[to] },
    inbox,
    onError,
  );

/** Ranks that take each other for other hosts talk over loopback TCP. */
async function connectRanks(size, protocol, change = () => {}) {
  const inboxes = await Promise.all(Array.from({ length: size }, () => Inbox.open('127.0.0.1')));
  const addresses = inboxes.map(({ address }) => (protocol === 'tcp' ? { ...address, realm: 'elsewhere' } : address));
  change(addresses);
  const errors = [];
  transports = inboxes.map((inbox, rank) => transportOf(rank, addresses, inbox, (error) => errors.push(error.message)));
  return { errors, firstError: () => vi.waitUntil(() => errors[0], { timeout: 60_000 }) };
}

test.each(['ipc', 'tcp'])('%s keeps the order of messages from each sender, also of split ones', async (protocol) => {
  const { errors } = await connectRanks(3, protocol);
  const large = new Int32Array(0.625 * MAX_WIRE_BYTES).map((_, i) => i);
  for (const from of [1, 2]) {
    transports[from].send(0, { from, large });
    for (let i = 0; i < 2000; i++) transports[from].send(0, i);
  }
  for (const from of [2, 1]) {
    const first = await transports[0].receive(from);
    expect(first.from).toBe(from);
    expect(Buffer.from(first.large.buffer).equals(Buffer.from(large.buffer))).toBe(true);
    const rest = await Promise.all(Array.from({ length: 2000 }, () => transports[0].receive(from)));
    expect(rest).toEqual([...Array(2000).keys()]);
  }
  expect(errors).toEqual([]);
  expect(transports[0].traffic).toEqual({ bytes: 0, messages: 0, sockets: 2 });
  expect(transports[1].traffic).toMatchObject({ messages: 2001, sockets: protocol === 'tcp' ? 4 : 3 });
  expect(transports[1].traffic.bytes).toBeGreaterThan(large.byteLength);
});

test('a message leaves while its sender never yields', async () => {
  const inbox = await Inbox.open();
  const target = await Inbox.open();
  transports = [transportOf(0, [inbox.address, target.address], inbox, vi.fn()), target];
  transports[0].send(1, new Float64Array(1e5));
  for (const end = Date.now() + 60_000; !target.sockets[0].readable && Date.now() < end;);
  expect(target.sockets[0].readable).toBe(true);
});

test('a rank can write to 400 others', async () => {
  const inboxes = [await Inbox.open(), await Inbox.open()];
  const addresses = [inboxes[0].address, ...Array(400).fill(inboxes[1].address)];
  transports = inboxes.map((inbox, rank) => transportOf(rank, addresses, inbox, vi.fn()));
  for (let to = 1; to <= 400; to++) transports[0].send(to, to);
  const arrived = await Promise.all(addresses.slice(1).map(() => transports[1].receive(0)));
  expect(new Set(arrived).size).toBe(400);
});

test('a sender without the key is turned away', async () => {
  const { firstError } = await connectRanks(2, 'tcp', ([address]) => {
    address.tcp = { ...address.tcp, key: zeromq.curveKeyPair().publicKey };
  });
  const received = vi.fn();
  void transports[0].receive(1).then(received);
  transports[1].send(0, 'hello');
  expect(await firstError()).toMatch(/^Rank 0 at tcp:.* cannot be reached from rank 1/);
  expect(received).not.toHaveBeenCalled();
});

test.each([true, false])('a dead link is reported (in use before: %s)', async (used) => {
  const { firstError } = await connectRanks(2, 'tcp');
  if (used) {
    transports[1].send(0, 'hello');
    await transports[0].receive(1);
  }
  transports[0].close();
  if (!used) transports[1].send(0, 'hello');
  expect(await firstError()).toMatch(/^Rank 0 .* cannot be reached from rank 1/);
});
