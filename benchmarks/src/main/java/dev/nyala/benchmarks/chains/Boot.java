package dev.nyala.benchmarks.chains;

import dev.nyala.chain.feature.Feature;
import dev.nyala.chain.feature.FeatureCatalog;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.SystemNames;
import dev.nyala.protocol.action.NewAccount;
import dev.nyala.protocol.action.StandardActions;
import dev.nyala.protocol.authority.Authority;
import dev.nyala.protocol.authority.KeyWeight;
import dev.nyala.protocol.authority.PermissionLevel;
import dev.nyala.protocol.authority.PermissionLevelWeight;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.crypto.bls.BlsPrivateKey;
import dev.nyala.protocol.genesis.ChainConfig;
import dev.nyala.protocol.genesis.ChainParameter;
import dev.nyala.protocol.genesis.Genesis;
import dev.nyala.protocol.transaction.Action;
import java.io.IOException;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Takes a new chain to where a public one stands: every feature, the system contract, staked users
 * and elected producers.
 */
record Boot(ChainMaker chain, Contracts contracts) {
  static final Name EOSIO = SystemNames.EOSIO;

  private static final String SYSTEM_ACCOUNTS =
      "eosio.token eosio.ram eosio.ramfee eosio.stake eosio.bpay eosio.vpay eosio.saving"
          + " eosio.names eosio.rex eosio.reserv";

  /** Enough that no user or block runs out of it at any rate that a node reaches. */
  private static final ChainConfig ROOMY =
      Genesis.defaults()
          .initialConfiguration()
          .with(ChainParameter.MAX_BLOCK_NET_USAGE, 4 << 20)
          .with(ChainParameter.MAX_BLOCK_CPU_USAGE, 500_000)
          .with(ChainParameter.MIN_TRANSACTION_CPU_USAGE, 1);

  /** With no finalizers the chain stays on DPoS. */
  void start(int finalizers) throws IOException {
    startBare(finalizers);
    deploySystem();
  }

  /** The first part of {@link #start}, after which a new account needs no resources. */
  void startBare(int finalizers) throws IOException {
    chain.produce(List.of(Feature.PREACTIVATE_FEATURE.digest()));
    chain.push(contracts.boot().deployment());
    List<Digest> features =
        FeatureCatalog.DEFAULT.offered().stream()
            .filter(feature -> feature != Feature.PREACTIVATE_FEATURE)
            .map(Feature::digest)
            .toList();
    features.forEach(digest -> chain.push(StandardActions.activate(digest)));
    chain.produce(1);
    chain.produce(features);
    chain.push(contracts.bios().deployment());
    chain.push(Action.of(EOSIO, "setparams", EOSIO, parameters()));
    if (finalizers > 0) {
      chain.push(
          contracts
              .bios()
              .call(
                  "setfinalizer",
                  EOSIO,
                  "[[%s, [%s]]]",
                  finalizers * 2 / 3 + 1,
                  IntStream.range(0, finalizers)
                      .mapToObj(Boot::finalizer)
                      .collect(Collectors.joining(","))));
    }
    chain.produce(6);
    Stream.of(SYSTEM_ACCOUNTS.split(" ", -1))
        .forEach(name -> chain.push(newAccount(Name.of(name))));
    chain.push(contracts.token().deployment());
    chain.push(
        contracts
            .token()
            .call("create", Name.of("eosio.token"), "['eosio', '10000000000.0000 SYS']"));
    chain.push(contracts.token().call("issue", EOSIO, "['eosio', '1000000000.0000 SYS', '']"));
  }

  void deploySystem() throws IOException {
    chain.push(contracts.system().deployment());
    chain.push(contracts.system().call("init", EOSIO, "[0, '4,SYS']"));
    chain.produce(1);
  }

  /** Creates an account with RAM, a stake of its own and 10,000 tokens. */
  void addAccount(Name name, long ramBytes, long stake) {
    chain.push(
        List.of(
            newAccount(name),
            contracts.system().call("buyrambytes", EOSIO, "['eosio', '%s', %s]", name, ramBytes),
            contracts
                .system()
                .call(
                    "delegatebw",
                    EOSIO,
                    "['eosio', '%s', '%s.0000 SYS', '%2$s.0000 SYS', true]",
                    name,
                    stake),
            contracts
                .token()
                .call("transfer", EOSIO, "['eosio', '%s', '10000.0000 SYS', '']", name)));
  }

  /** Creates an account with only the RAM that it takes. */
  void addBareAccount(Name name) {
    chain.push(
        List.of(
            newAccount(name),
            contracts.system().call("buyrambytes", EOSIO, "['eosio', '%s', 4000]", name)));
  }

  void addUsers(int count) throws IOException {
    for (int i = 0; i < count; i++) {
      addAccount(Workload.user(i), 20_000, 10_000);
      if (i % 100 == 99) {
        chain.produce(1);
      }
    }
    chain.produce(1);
  }

  void electProducers() throws IOException {
    Name voter = Name.of("bigvoter1111");
    addAccount(voter, 20_000, 80_000_000);
    for (Name producer : Workload.producers()) {
      addAccount(producer, 20_000, 100);
      chain.push(
          contracts
              .system()
              .call(
                  "regproducer",
                  producer,
                  "['%s', '%s', '', 0]",
                  producer,
                  Keys.publicOf(producer)));
    }
    chain.push(Workload.vote(contracts, voter));
    while (chain.head().activeSchedule().producers().size() == 1) {
      chain.produce(1);
    }
  }

  static Action newAccount(Name name) {
    return newAccount(
        name,
        new Authority(1, List.of(new KeyWeight(Keys.publicOf(name), 1)), List.of(), List.of()));
  }

  /** Its code may send actions in its name. */
  static Action newContractAccount(Name name) {
    var code = new PermissionLevelWeight(new PermissionLevel(name, Name.of("eosio.code")), 1);
    var key = new KeyWeight(Keys.publicOf(name), 1);
    return newAccount(name, new Authority(1, List.of(key), List.of(code), List.of()));
  }

  static Action newAccount(Name name, Authority authority) {
    return new NewAccount(EOSIO, name, authority, authority).by(EOSIO);
  }

  private static ByteWriter parameters() {
    var out = new ByteWriter();
    ROOMY.writeV0(out);
    return out;
  }

  private static String finalizer(int number) {
    BlsPrivateKey key = Keys.ofFinalizer(number);
    return "[\"%s\", 1, \"%s\", \"%s\"]"
        .formatted(number, key.publicKey(), key.proofOfPossession());
  }
}
