// After `../check`: how long a start takes, and a test with a revert and one action. NYALA names the command.
import { Chain } from '@nyala/testing';

const TESTS = 1000;
const launched = performance.now();
const chain = await Chain.start();
console.log(`Start: ${(performance.now() - launched).toFixed(0)} ms`);

const token = chain.contract('eosio.token');
const saved = await chain.save();
const times = [];
for (let count = 0; count < TESTS; count++) {
  const started = performance.now();
  await chain.revert(saved);
  await token.push('transfer', ['alice', 'bob', '1.0000 SYS', ''], 'alice');
  times.push(performance.now() - started);
}
console.log(`Test 1: ${times[0].toFixed(1)} ms`);
for (const [first, last] of [[2, 20], [21, 100], [101, TESTS]]) {
  const sorted = times.slice(first - 1, last).sort((one, other) => one - other);
  const at = (share) => sorted[Math.floor(share * (sorted.length - 1))].toFixed(1);
  console.log(`Tests ${first} to ${last}: median ${at(0.5)} ms, 90% within ${at(0.9)} ms`);
}
await chain.stop();
