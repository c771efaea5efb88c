package dev.nyala.benchmarks.chains;

import static dev.nyala.benchmarks.chains.Boot.EOSIO;
import static dev.nyala.benchmarks.chains.Rlp.list;
import static dev.nyala.benchmarks.chains.Rlp.number;
import static dev.nyala.benchmarks.chains.Rlp.string;
import static java.util.Objects.requireNonNull;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.crypto.Secp256k1;
import dev.nyala.protocol.crypto.hash.HashAlgorithm;
import dev.nyala.protocol.transaction.Action;
import java.math.BigInteger;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Transactions for the EOS EVM contract, 0.5.1: a signed Ethereum call that moves a token. */
public final class Evm {
  private static final Name ACCOUNT = Name.of("eosio.evm");
  private static final long CHAIN_ID = 15_555;
  private static final long GAS_PRICE = 1_000_000_000;
  private static final long GAS_LIMIT = 200_000;
  static final int ADDRESS_BYTES = 20;

  /** The first that {@link #setUp} does not use. */
  static final long FIRST_FREE_NONCE = 1;

  /**
   * Makes a contract that squares 200 numbers, takes one from the caller's balance, adds it to that
   * of the address in its input, and logs it. Balances lie at hashed keys, as Solidity's do.
   */
  private static final String TOKEN =
      "603a80600b6000396000f3"
          + "60c85b60019003808002508060025750"
          + "336000526040600020805460019003905560003560005260406000208054600101905533600060"
          + "40a100";

  private final Contracts contracts;
  private final Contract runtime;

  public Evm(Contracts contracts, Path folder) {
    this.contracts = contracts;
    runtime = Contract.find(folder, "evm_runtime", ACCOUNT.toString());
  }

  /** The transactions that set it up, on a chain with the system contract. */
  public List<List<Action>> setUp() {
    Contract token = contracts.token();
    return List.of(
        List.of(
            Boot.newAccount(ACCOUNT),
            contracts.system().call("buyrambytes", EOSIO, "['eosio', '%s', 90000000]", ACCOUNT),
            contracts
                .system()
                .call(
                    "delegatebw",
                    EOSIO,
                    "['eosio', '%s', '%s', '%2$s', true]",
                    ACCOUNT,
                    "1000000.0000 SYS"),
            contracts.system().call("setpriv", EOSIO, "['%s', 1]", ACCOUNT)),
        List.of(token.call("create", Name.of("eosio.token"), "['eosio', '1000000.0000 EOS']")),
        List.of(token.call("issue", EOSIO, "['eosio', '1000000.0000 EOS', '']")),
        runtime.deployment(),
        List.of(
            runtime.call("init", ACCOUNT, "[%s, [%s, 10000, '0.0000 EOS']]", CHAIN_ID, GAS_PRICE)),
        List.of(deposit("10.0000", ACCOUNT.toString())),
        List.of(deposit("1000.0000", "0x" + Bytes.wrap(sender()).toHex())),
        List.of(push(0, new byte[0], Bytes.fromHex(TOKEN).toArray(), GAS_LIMIT)));
  }

  /** Sets the same code under another hash, so that a node has nothing of it compiled. */
  public List<Action> redeployment() {
    return runtime.withEmptySection().deployment();
  }

  /** The calls must be sent in order, from number 0. */
  public Action call(long number) {
    byte[] receiver = keccak(number(number % 100));
    return push(FIRST_FREE_NONCE + number, createdAddress(0), receiver, GAS_LIMIT);
  }

  /** The address of the contract that the sender makes with this nonce. */
  static byte[] createdAddress(long nonce) {
    return addressOf(list(string(sender()), number(nonce)));
  }

  private Action deposit(String amount, String memo) {
    return contracts
        .token()
        .call("transfer", EOSIO, "['eosio', '%s', '%s EOS', '%s']", ACCOUNT, amount, memo);
  }

  Action push(long nonce, byte[] to, byte[] data, long gasLimit) {
    var fields =
        new ArrayList<>(
            List.of(number(nonce), number(GAS_PRICE), number(gasLimit), string(to), number(0)));
    fields.add(string(data));
    byte[] body = org.bouncycastle.util.Arrays.concatenate(fields.toArray(byte[][]::new));
    byte[] signature = sign(keccak(list(body, number(CHAIN_ID), number(0), number(0))));
    byte[] signed =
        list(
            body,
            number(CHAIN_ID * 2 + 35 + ((signature[0] - 27) & 1)), // As EIP-155 has it.
            number(new BigInteger(1, signature, 1, 32)),
            number(new BigInteger(1, signature, 33, 32)));
    return runtime.call("pushtx", EOSIO, "['%s', '%s']", ACCOUNT, Bytes.wrap(signed).toHex());
  }

  static byte[] sender() {
    byte[] digest = keccak(new byte[0]);
    byte[] point = requireNonNull(Secp256k1.recoverUncompressed(sign(digest), digest));
    return addressOf(Arrays.copyOfRange(point, 1, point.length));
  }

  /** The recovery byte, r and s. */
  private static byte[] sign(byte[] digest) {
    byte[] typed =
        new ByteWriter().write(Keys.of(ACCOUNT).sign(Digest.fromBytes(digest))).toArray();
    return Arrays.copyOfRange(typed, 1, typed.length);
  }

  private static byte[] addressOf(byte[] data) {
    byte[] hash = keccak(data);
    return Arrays.copyOfRange(hash, hash.length - ADDRESS_BYTES, hash.length);
  }

  static byte[] keccak(byte[] data) {
    return HashAlgorithm.KECCAK256.hash(data);
  }
}
