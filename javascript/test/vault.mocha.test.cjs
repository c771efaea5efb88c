const assert = require('node:assert/strict');
const { Chain } = require('@nyala/testing');
const { before, beforeEach, describe, it } = require('mocha');

// It never stops its chain, and Mocha ends only when nothing holds its process.
describe('the vault', function () {
  this.timeout(120000);
  let chain, vault, staked;

  before(async () => {
    chain = await Chain.start();
    vault = await chain.deploy('vault', '../../contracts/examples/vault/vault');
    await chain.contract('eosio.token').push('transfer', ['alice', 'vault', '3.0000 SYS', ''], 'alice');
    staked = await chain.save();
  });
  beforeEach(() => chain.revert(staked));

  it('lets alice forfeit her stake', async () => {
    await vault.push('forfeit', ['alice'], 'alice');
    assert.deepEqual(await vault.rows('stakes'), []);
  });

  it('lets nobody else', async () => {
    await assert.rejects(vault.push('forfeit', ['alice'], 'bob'), { errorName: 'missing_auth_exception' });
    assert.equal((await vault.rows('stakes')).length, 1);
  });
});
