package dev.nyala.benchmarks.chains;

import static dev.nyala.benchmarks.chains.Boot.EOSIO;

import dev.nyala.protocol.Name;
import dev.nyala.protocol.transaction.Action;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;

/** A million accounts, and the kinds of transaction that a public chain sees. */
final class MixedTraffic {
  private static final int HOLDERS = 1_000_000;
  private static final int HOLDERS_PER_TRANSACTION = 1_000;
  private static final int STAKERS = 2_000;
  private static final int COLLECTIONS = 20;
  private static final long FIRST_ASSET_ID = 1L << 40;
  private static final Name ASSETS = Name.of("atomicassets");
  private static final Name ORACLE = Name.of("delphioracle");

  private final Boot boot;
  private final Contract assets;
  private final Contract oracle;
  private final Uniswap uniswap;

  /** Of each asset, in the order of their ids. */
  private final List<Name> owners = new ArrayList<>();

  /** Sets the chain up. The holders come before the system contract, and so have no limits. */
  MixedTraffic(Boot boot, Path folder) throws IOException {
    this.boot = boot;
    assets = Contract.find(folder, ASSETS.toString(), ASSETS.toString());
    oracle = Contract.find(folder, ORACLE.toString(), ORACLE.toString());
    boot.startBare(Workload.PRODUCERS);
    addHolders();
    addCollections();
    boot.deploySystem();
    boot.electProducers();
    boot.addUsers(STAKERS);
    ChainMaker chain = boot.chain();
    chain.push(
        oracle.call("configure", ORACLE, "[[21, 30, 1000000000, 0, 1, 1, 1, 105, 21, 0, 0]]"));
    uniswap = new Uniswap(boot, folder);
  }

  Action next(Random random) {
    int percent = random.nextInt(100);
    if (percent < 55) {
      Name from = holder(random);
      return Workload.transfer(from, otherThan(from, random), 1 + random.nextInt(100), "payment");
    }
    if (percent < 80) {
      return percent < 63 || owners.isEmpty() ? mint(random) : moveAsset(random);
    }
    if (percent < 92) {
      return systemCall(random, /* trades= */ percent < 88);
    }
    return percent < 96 ? quote(random) : uniswap.next(random);
  }

  /** Each tenfold range of ranks is as likely as the next, which is Zipf's law. */
  private static int skewed(Random random, int count) {
    return (int) Math.pow(count + 1, random.nextDouble()) - 1;
  }

  /** The busiest lie all over the key space. */
  private static Name holder(Random random) {
    return holder((int) (skewed(random, HOLDERS) * 7_919L % HOLDERS));
  }

  private static Name holder(int number) {
    return Workload.numbered("holder", number);
  }

  private static Name otherThan(Name holder, Random random) {
    Name other = holder(random);
    return other.equals(holder) ? otherThan(holder, random) : other;
  }

  private static Name collection(int number) {
    return Workload.numbered("game", number);
  }

  private Action mint(Random random) {
    int game = skewed(random, COLLECTIONS);
    owners.add(holder(random));
    return assets.call(
        "mintasset",
        collection(game),
        "['%s', '%1$s', 'items', %s, '%s', [], [['level', ['uint32', %s]]], []]",
        collection(game),
        game + 1,
        owners.getLast(),
        random.nextInt(100));
  }

  private Action moveAsset(Random random) {
    int asset = random.nextInt(owners.size());
    Name from = owners.get(asset);
    owners.set(asset, otherThan(from, random));
    return assets.call(
        "transfer",
        from,
        "['%s', '%s', [%s], '']",
        from,
        owners.get(asset),
        FIRST_ASSET_ID + asset);
  }

  /** The RAM market is a Bancor pool, which every trade changes. */
  private Action systemCall(Random random, boolean trades) {
    Contract system = boot.contracts().system();
    Name user = Workload.user(random.nextInt(STAKERS));
    if (!trades) {
      return system.call(
          "delegatebw", user, "['%s', '%1$s', '0.1000 SYS', '0.1000 SYS', false]", user);
    }
    return random.nextBoolean()
        ? system.call("buyrambytes", user, "['%s', '%1$s', %s]", user, 200 + random.nextInt(800))
        : system.call("sellram", user, "['%s', %s]", user, 50 + random.nextInt(100));
  }

  private Action quote(Random random) {
    Name producer = Workload.producers().get(random.nextInt(Workload.PRODUCERS));
    return oracle.call(
        "write", producer, "['%s', [[%s, 'eosusd']]]", producer, 7_000 + random.nextInt(100));
  }

  private void addHolders() throws IOException {
    for (int first = 0; first < HOLDERS; first += HOLDERS_PER_TRANSACTION) {
      List<Name> names =
          IntStream.range(first, first + HOLDERS_PER_TRANSACTION)
              .mapToObj(MixedTraffic::holder)
              .toList();
      boot.chain().push(names.parallelStream().map(Boot::newAccount).toList());
      boot.chain()
          .push(names.stream().map(name -> Workload.transfer(EOSIO, name, 1_000_000, "")).toList());
      boot.chain().produce(1);
    }
  }

  private void addCollections() throws IOException {
    ChainMaker chain = boot.chain();
    chain.push(List.of(Boot.newContractAccount(ASSETS), Boot.newContractAccount(ORACLE)));
    chain.push(assets.deployment());
    chain.push(oracle.deployment());
    chain.push(assets.call("init", ASSETS, "{}"));
    for (int game = 0; game < COLLECTIONS; game++) {
      Name name = collection(game);
      chain.push(Boot.newAccount(name));
      chain.push(
          List.of(
              assets.call("createcol", name, "['%s', '%1$s', true, ['%1$s'], [], 0.05, []]", name),
              assets.call(
                  "createschema",
                  name,
                  "['%s', '%1$s', 'items', [['name', 'string'], ['level', 'uint32']]]",
                  name),
              assets.call(
                  "createtempl",
                  name,
                  "['%s', '%1$s', 'items', true, true, 0, [['name', ['string', 'A sword']]]]",
                  name)));
    }
    chain.produce(1);
  }
}
