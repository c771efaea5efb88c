package dev.nyala.node.dev;

import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.consensus.SavannaState;
import dev.nyala.chain.consensus.voting.LocalFinalizers;
import dev.nyala.chain.consensus.voting.SafetyStore;
import dev.nyala.chain.feature.FeatureSet;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.SystemNames;
import dev.nyala.protocol.block.BlockHeader;
import dev.nyala.protocol.block.BlockSigningAuthority;
import dev.nyala.protocol.block.FinalizerAuthority;
import dev.nyala.protocol.block.FinalizerPolicy;
import dev.nyala.protocol.block.ProducerAuthority;
import dev.nyala.protocol.block.ProducerAuthoritySchedule;
import dev.nyala.protocol.crypto.DevelopmentKeys;
import dev.nyala.protocol.crypto.PrivateKey;
import dev.nyala.protocol.crypto.bls.BlsPrivateKey;
import java.util.List;

/** The keys of a development chain. They are the same everywhere, and so no secret. */
public final class DevKeys {
  /** The key that every Antelope tutorial gives {@code eosio}. */
  static final PrivateKey SYSTEM = PrivateKey.parse(DevelopmentKeys.SYSTEM);

  static final BlsPrivateKey FINALIZER =
      BlsPrivateKey.fromSeed(DevelopmentKeys.seed("finalizer").toArray());

  private DevKeys() {}

  public static LocalFinalizers finalizers() {
    return new LocalFinalizers(List.of(FINALIZER), SafetyStore.none());
  }

  /**
   * A snapshot's block state, with {@code eosio} as the only producer and finalizer from there on.
   */
  public static BlockState takeOver(BlockState block) {
    return takeOver(block.header(), block.features(), block.activeSchedule().version() + 1);
  }

  /** The same for a fork's first block. */
  static BlockState takeOver(BlockHeader header, FeatureSet features) {
    return takeOver(header, features, 1);
  }

  private static BlockState takeOver(
      BlockHeader header, FeatureSet features, long scheduleVersion) {
    var finalizer = new FinalizerAuthority(Bytes.ofUtf8("eosio"), 1, FINALIZER.publicKey());
    var producer =
        new ProducerAuthority(SystemNames.EOSIO, BlockSigningAuthority.of(SYSTEM.publicKey()));
    return SavannaState.takenOver(
        header,
        features,
        new FinalizerPolicy(1, 1, List.of(finalizer)),
        new ProducerAuthoritySchedule(scheduleVersion, List.of(producer)));
  }
}
