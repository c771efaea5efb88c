package dev.nyala.chain.consensus;

import dev.nyala.chain.consensus.finality.FinalityTree;
import dev.nyala.chain.feature.FeatureSet;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.UnsupportedException;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import java.util.Optional;
import java.util.function.Function;

/** A block's state in the forms that nodeos stores: the {@code block_state} row of a snapshot. */
public final class BlockStateCodec {
  /** The snapshot version that {@link #write} follows. */
  public static final int VERSION = 8;

  private BlockStateCodec() {}

  /** Writes a validated state. From the critical block on, nodeos keeps only Savanna's side. */
  public static void write(BlockState state, ByteWriter out) {
    Optional<DposState> dpos =
        state instanceof DposState legacy && !state.leadsToSavanna()
            ? Optional.of(legacy)
            : Optional.empty();
    out.writeOptional(dpos, (to, legacy) -> DposCodec.write(legacy, to));
    out.writeOptional(
        Optional.ofNullable(state.finality()),
        (to, savanna) -> {
          SavannaCodec.write(savanna, to);
          to.writeBool(true).write(savanna.requireTree());
        });
  }

  /** Writes only the DPoS side, which is all that a block before the transition has. */
  public static void writeDpos(DposState state, ByteWriter out) {
    DposCodec.write(state, out);
  }

  /** Reads the row of a snapshot of version 2 to 6, or 8. */
  public static BlockState read(ByteReader in, int snapshotVersion) {
    return switch (requireReadable(snapshotVersion)) {
      case 2 -> DposCodec.readSingleKeyed(in);
      case VERSION -> readBothSides(in);
      default -> withoutTransition(DposCodec.read(in));
    };
  }

  public static int requireReadable(int snapshotVersion) {
    if (snapshotVersion != VERSION && (snapshotVersion < 2 || snapshotVersion > 6)) {
      throw new UnsupportedException(
          ErrorCode.SNAPSHOT,
          "it is of version " + snapshotVersion + ", and only 2 to 6, and 8, can be read");
    }
    return snapshotVersion;
  }

  private static BlockState readBothSides(ByteReader in) {
    Optional<DposState> dpos = in.readOptional(DposCodec::read);
    Optional<SavannaState> savanna = in.readOptional(BlockStateCodec::readValidated);
    if (savanna.isEmpty()) {
      return withoutTransition(dpos.orElseThrow(() -> damaged("is empty")));
    }
    if (dpos.isPresent() && !dpos.get().id().equals(savanna.get().id())) {
      throw damaged("describes two different blocks");
    }
    return dpos.isPresent() ? dpos.get().withTwin(savanna.get()) : savanna.get();
  }

  private static SavannaState readValidated(ByteReader in) {
    SavannaState state = SavannaCodec.read(in);
    return in.readOptional(FinalityTree::read)
        .filter(tree -> tree.roots().size() == state.core().refs().size() + 1)
        .map(state::withStoredTree)
        .orElseThrow(() -> damaged("lacks the finality tree of its blocks"));
  }

  private static DposState withoutTransition(DposState state) {
    if (state.header().hasFinalityExtension()) {
      throw damaged("lies in the transition to Savanna, but lacks Savanna's side");
    }
    return state;
  }

  static FeatureSet readFeatures(ByteReader in) {
    return FeatureSet.ofDigests(
        required(in, "features", from -> from.readList(ByteReader::readDigest)));
  }

  static void writeFeatures(FeatureSet features, ByteWriter out) {
    out.writeBool(true).writeList(features.sortedDigests(), ByteWriter::writeDigest);
  }

  /** Reads what nodeos stores behind a pointer that is never null. */
  static <T> T required(ByteReader in, String what, Function<ByteReader, T> value) {
    return in.readOptional(value).orElseThrow(() -> damaged("lacks its " + what));
  }

  static ChainException damaged(String fault) {
    return ErrorCode.SNAPSHOT.because("the stored block state " + fault);
  }
}
