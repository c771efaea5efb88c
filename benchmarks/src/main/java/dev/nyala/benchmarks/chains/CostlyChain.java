package dev.nyala.benchmarks.chains;

import dev.nyala.chain.feature.Feature;
import dev.nyala.chain.feature.FeatureCatalog;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.action.SetCode;
import dev.nyala.protocol.action.StandardActions;
import dev.nyala.protocol.authority.Authority;
import dev.nyala.protocol.authority.KeyWeight;
import dev.nyala.protocol.authority.PermissionLevel;
import dev.nyala.protocol.authority.PermissionLevelWeight;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.genesis.ChainConfig;
import dev.nyala.protocol.genesis.ChainParameter;
import dev.nyala.protocol.genesis.Genesis;
import dev.nyala.protocol.transaction.Action;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * The state that {@link CostlyAction}s start from: main-net limits, 750 MiB of large rows, 300,000
 * small ones, and every protocol feature that leaves deferred transactions on.
 */
public record CostlyChain(Path snapshot, Digest head) {
  static final Name ACCOUNT = Name.of("costly");

  private static final int CROWD = 500;
  private static final Set<Feature> LEFT_OUT =
      Set.of(
          Feature.PREACTIVATE_FEATURE,
          Feature.DISABLE_DEFERRED_TRXS_STAGE_1,
          Feature.DISABLE_DEFERRED_TRXS_STAGE_2,
          Feature.SAVANNA);
  private static final ChainConfig MAIN_NET =
      Genesis.defaults()
          .initialConfiguration()
          .with(ChainParameter.MAX_BLOCK_CPU_USAGE, 200_000)
          .with(ChainParameter.MAX_TRANSACTION_CPU_USAGE, 150_000)
          .with(ChainParameter.MAX_INLINE_ACTION_SIZE, 524_287)
          .with(ChainParameter.MAX_INLINE_ACTION_DEPTH, 10);

  /** Makes it under {@code work} from the project's own contracts, unless an earlier run has. */
  public static CostlyChain of(Path work, Path contracts) throws IOException {
    Bytes code = Bytes.wrap(Files.readAllBytes(contracts.resolve("costly.wasm")));
    Path folder = work.resolve("costly-" + Digest.of(code).toString().substring(0, 8));
    Path snapshot = folder.resolve("snapshot.bin");
    Optional<MadeChain> made = MadeChain.in(folder);
    if (made.isPresent()) {
      return new CostlyChain(snapshot, made.get().head());
    }
    try (var chain = new ChainMaker(folder)) {
      boot(chain, Bytes.wrap(Files.readAllBytes(contracts.resolve("bios1.wasm"))));
      chain.push(List.of(accountOfContract(ACCOUNT), accountOfContract(Name.of("guest"))));
      for (int i = 0; i < CROWD; i++) {
        chain.push(Boot.newAccount(Name.of("crowd%c%c".formatted('a' + i / 26, 'a' + i % 26))));
      }
      chain.push(new SetCode(ACCOUNT, 0, 0, code).by(ACCOUNT));
      for (int i = 0; i < 60; i++) {
        chain.push(CostlyAction.call("fill", 200 * i, 200));
        chain.push(CostlyAction.call("fillsmall", 5_000 * i, 5_000));
        chain.produce(1);
      }
      chain.writeSnapshot(snapshot);
      return new CostlyChain(snapshot, chain.finish().head());
    }
  }

  private static void boot(ChainMaker chain, Bytes bios) throws IOException {
    chain.produce(List.of(Feature.PREACTIVATE_FEATURE.digest()));
    chain.push(new SetCode(Boot.EOSIO, 0, 0, bios).by(Boot.EOSIO));
    List<Digest> features =
        FeatureCatalog.DEFAULT.offered().stream()
            .filter(feature -> !LEFT_OUT.contains(feature))
            .map(Feature::digest)
            .toList();
    features.forEach(digest -> chain.push(StandardActions.activate(digest)));
    var parameters = new ByteWriter();
    MAIN_NET.writeV0(parameters);
    chain.push(Action.of(Boot.EOSIO, "setparams", Boot.EOSIO, parameters));
    chain.produce(1);
    chain.produce(features);
  }

  /** An account that the contract may act for. */
  private static Action accountOfContract(Name name) {
    var code = new PermissionLevel(ACCOUNT, Name.of("eosio.code"));
    var authority =
        new Authority(
            1,
            List.of(new KeyWeight(Keys.publicOf(name), 1)),
            List.of(new PermissionLevelWeight(code, 1)),
            List.of());
    return Boot.newAccount(name, authority);
  }
}
