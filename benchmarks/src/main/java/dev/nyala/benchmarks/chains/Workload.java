package dev.nyala.benchmarks.chains;

import dev.nyala.protocol.Asset;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.Symbol;
import dev.nyala.protocol.action.StandardActions;
import dev.nyala.protocol.transaction.Action;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The kinds of chain. Sizes are for a scale of 1. */
public enum Workload {
  /** 300,000 token transfers among 2,000 users, 1,000 to a block. */
  TRANSFERS,
  /** The same transfers, ten to a transaction: a long history for a tenth of the signatures. */
  BATCHED_TRANSFERS,
  /** 50,000 calls of the system contract by 500 users: RAM, stake, votes and REX. */
  SYSTEM,
  /**
   * 20,000 calls of the contract that measures producers: half compute primes, half fill a table.
   */
  COMPUTE,
  /** 10,000 new accounts, each with its RAM bought, 250 to a block. */
  ACCOUNTS,
  /** 30,000 transactions of {@link MixedTraffic}, 200 to a block. */
  MIXED,
  /** 1,500 calls of {@link Uniswap}, 10 to a block. */
  EVM,
  /** 60,000 empty blocks by 21 producers. */
  QUIET_DPOS,
  /** 5,000 empty blocks, each with the votes of 21 finalizers. */
  QUIET_SAVANNA,
  /**
   * For one node to go on producing: 2,000 users, one finalizer, and a last block of 200 transfers.
   */
  LIVE;

  public static final int USERS = 2_000;

  private static final int SYSTEM_USERS = 500;
  static final int PRODUCERS = 21;
  private static final int TRAFFIC_BLOCKS = 150;

  /** Makes the chain under the folder, unless an earlier run has. */
  public MadeChain chain(Path work, Contracts contracts, int scale) throws IOException {
    Path folder = work.resolve(this + "-x" + scale);
    Optional<MadeChain> made = MadeChain.in(folder);
    if (made.isPresent()) {
      return made.get();
    }
    try (var chain = new ChainMaker(folder)) {
      var boot = new Boot(chain, contracts);
      if (this == LIVE) {
        boot.start(1);
      } else if (this != MIXED) {
        boot.start(this == QUIET_DPOS ? 0 : PRODUCERS);
        boot.electProducers();
      }
      switch (this) {
        case TRANSFERS -> transfers(boot, 300 * scale, 1_000, 1);
        case BATCHED_TRANSFERS -> transfers(boot, 300 * scale, 1_000, 10);
        case SYSTEM -> systemCalls(boot, 200 * scale);
        case COMPUTE -> computations(boot, 500 * scale);
        case ACCOUNTS -> accounts(boot, 40 * scale);
        case MIXED ->
            traffic(chain, folder, new MixedTraffic(boot, contracts.folder())::next, scale);
        case EVM -> traffic(chain, folder, new Uniswap(boot, contracts.folder())::next, scale);
        case QUIET_DPOS -> chain.produce(60_000 * scale);
        case QUIET_SAVANNA -> chain.produce(5_000 * scale);
        case LIVE -> transfers(boot, 1, 200, 1);
      }
      return chain.finish();
    }
  }

  /** For the workloads that start from a snapshot. */
  public int transactionsPerBlock() {
    return this == MIXED ? 200 : 10;
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  public static Name user(int number) {
    return numbered("user", number);
  }

  static Name numbered(String prefix, long number) {
    var name = new StringBuilder(prefix);
    for (long rest = number; name.length() < 12; rest /= 26) {
      name.insert(prefix.length(), (char) ('a' + rest % 26));
    }
    return Name.of(name.toString());
  }

  static List<Name> producers() {
    return IntStream.range(0, PRODUCERS).mapToObj(number -> numbered("prod", number)).toList();
  }

  static Action vote(Contracts contracts, Name voter) {
    return contracts
        .system()
        .call(
            "voteproducer",
            voter,
            "['%s', '', [%s]]",
            voter,
            producers().stream().map(name -> "\"" + name + "\"").collect(Collectors.joining(",")));
  }

  public static Action transfer(Name from, Name to, long units, String memo) {
    return StandardActions.transfer(
        Name.of("eosio.token"), from, to, new Asset(units, Symbol.of("4,SYS")), memo);
  }

  private void traffic(ChainMaker chain, Path folder, Function<Random, Action> next, int scale)
      throws IOException {
    chain.produce(1);
    chain.writeSnapshot(MadeChain.snapshotIn(folder));
    var random = new Random(1);
    for (int block = 0; block < TRAFFIC_BLOCKS * scale; block++) {
      for (int i = 0; i < transactionsPerBlock(); i++) {
        chain.push(next.apply(random));
      }
      chain.produce(1);
    }
  }

  private static void transfers(Boot boot, int blocks, int perBlock, int perTransaction)
      throws IOException {
    boot.addUsers(USERS);
    var random = new Random(1);
    for (int block = 0; block < blocks; block++) {
      for (int i = 0; i < perBlock; i += perTransaction) {
        int from = random.nextInt(USERS);
        boot.chain()
            .push(
                IntStream.range(i, i + perTransaction)
                    .mapToObj(
                        memo ->
                            transfer(
                                user(from),
                                user((from + 1 + random.nextInt(USERS - 1)) % USERS),
                                1 + random.nextInt(10_000),
                                String.valueOf(memo)))
                    .toList());
      }
      boot.chain().produce(1);
    }
  }

  private static void systemCalls(Boot boot, int blocks) throws IOException {
    boot.addUsers(SYSTEM_USERS);
    Contract system = boot.contracts().system();
    for (int i = 0; i < SYSTEM_USERS; i++) {
      boot.chain()
          .push(
              List.of(
                  vote(boot.contracts(), user(i)),
                  system.call("deposit", user(i), "['%s', '1000.0000 SYS']", user(i))));
    }
    boot.chain().produce(1);
    var random = new Random(1);
    for (int block = 0; block < blocks; block++) {
      for (int i = 0; i < 250; i++) {
        Name user = user(random.nextInt(SYSTEM_USERS));
        int amount = 100 + random.nextInt(900);
        boot.chain()
            .push(
                switch (random.nextInt(5)) {
                  case 0 -> system.call("buyrambytes", user, "['%s', '%1$s', %s]", user, amount);
                  case 1 -> system.call("sellram", user, "['%s', %s]", user, 50 + amount / 10);
                  case 2 ->
                      system.call(
                          "delegatebw",
                          user,
                          "['%s', '%1$s', '0.%s0 SYS', '0.%2$s0 SYS', false]",
                          user,
                          amount);
                  case 3 -> system.call("buyrex", user, "['%s', '0.0%s SYS']", user, amount);
                  default -> vote(boot.contracts(), user);
                });
      }
      boot.chain().produce(1);
    }
  }

  private static void accounts(Boot boot, int blocks) throws IOException {
    for (int block = 0; block < blocks; block++) {
      for (int i = 0; i < 250; i++) {
        boot.addBareAccount(user(250 * block + i));
      }
      boot.chain().produce(1);
    }
  }

  private static void computations(Boot boot, int blocks) throws IOException {
    Name account = Name.of("eosmechanics");
    Contract mechanics = boot.contracts().mechanics();
    boot.addAccount(account, 1_000_000, 10_000_000);
    boot.chain().push(mechanics.deployment());
    for (int block = 0; block < blocks; block++) {
      for (int i = 0; i < 40; i++) {
        boot.chain().push(mechanics.call(i % 2 == 0 ? "cpu" : "ram", account, "{}"));
      }
      boot.chain().produce(1);
    }
  }
}
