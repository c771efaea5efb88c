import { Chain, type Contract, type SavedState } from '@nyala/testing';
import { afterAll, beforeAll, beforeEach, expect, test } from 'vitest';

interface Stake { owner: string; amount: number; earned: number }

let chain: Chain, vault: Contract, staked: SavedState;

beforeAll(async () => {
  chain = await Chain.start();
  vault = await chain.deploy('vault', '../../contracts/examples/vault');
  await chain.contract('eosio.token').push('transfer', ['alice', 'vault', '3.0000 SYS', ''], 'alice');
  staked = await chain.save();
}, 120_000);
beforeEach(() => chain.revert(staked), 60_000);
afterAll(() => chain.stop(), 60_000);

test.each([1000, 7])('the only staker gets a pot of %i', { timeout: 60_000 }, async (pot) => {
  await vault.push('reward', { pot });
  expect((await vault.row<Stake>('stakes', 'alice'))?.earned).toBe(pot);
});

test('bob has nothing to forfeit', { timeout: 60_000 }, async () => {
  await expect(vault.push('forfeit', { owner: 'bob' }, 'bob')).rejects.toThrow('there is no such stake');
});
