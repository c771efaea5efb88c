package dev.nyala.chain.control;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.feature.ChainDialect;
import dev.nyala.chain.host.HostFunctions;
import dev.nyala.chain.snapshot.RowSink;
import dev.nyala.chain.snapshot.SnapshotInput;
import dev.nyala.chain.snapshot.SnapshotReader;
import dev.nyala.chain.state.GlobalPropertyRow;
import dev.nyala.chain.state.ProtocolStateRow;
import dev.nyala.chain.state.Tables;
import dev.nyala.chain.system.GenesisState;
import dev.nyala.chainbase.BulkLoad;
import dev.nyala.chainbase.Database;
import dev.nyala.chainbase.DuplicateKeyException;
import dev.nyala.chainbase.StateLayer;
import dev.nyala.chainbase.StateRoot;
import dev.nyala.chainbase.WritableState;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.genesis.Genesis;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/** Gives an empty database its first checkpoint, and tells what an older one holds. */
public final class ChainStart {
  /** Whose state a database holds, and after which block. */
  public record Position(Digest chainId, BlockState block) {}

  /** A block to open a chain at, with the state after it: the checkpoint's, or a descendant. */
  public record Resumption(Digest chainId, BlockState block, StateRoot root) {
    public static Resumption atCheckpoint(Database database) {
      CheckpointMetadata checkpoint = CheckpointMetadata.of(database);
      return new Resumption(checkpoint.chainId(), checkpoint.state(), database.checkpointRoot());
    }
  }

  private ChainStart() {}

  public static Optional<Position> of(Database database) {
    if (database.checkpointMetadata() == null) {
      return Optional.empty();
    }
    CheckpointMetadata checkpoint = CheckpointMetadata.of(database);
    return Optional.of(new Position(checkpoint.chainId(), checkpoint.state()));
  }

  /**
   * Returns once the state of the first block is durable, if the database writes on this thread or
   * another.
   */
  public static void fromGenesis(Database database, Genesis genesis) {
    BlockState first = BlockState.genesis(genesis);
    from(
        database,
        new Position(genesis.chainId(), first),
        state -> GenesisState.create(state, genesis, first.id()));
  }

  /** The same for any block, whose state {@code fill} writes. */
  public static void from(Database database, Position start, Consumer<WritableState> fill) {
    try (StateLayer layer = database.newLayer(database.checkpointRoot())) {
      fill.accept(layer);
      var metadata = new CheckpointMetadata(start.chainId(), start.block());
      database.checkpoint(layer.seal(), metadata.toBytes()).join();
    }
  }

  /**
   * Gives the state the host functions of a dialect, if it lacks them. Call it before the chain is
   * opened.
   *
   * <p>A public chain gets its own at any block, since its state may have been made by a program
   * that did not know them: up to the first contract that imports one, nothing else differs.
   *
   * @param asked the operator's word, which counts only at the first block
   * @return false if the state lacks what was asked for, and is too old to get it
   */
  @CanIgnoreReturnValue
  public static boolean settleDialect(Database database, ChainDialect asked) {
    CheckpointMetadata checkpoint = CheckpointMetadata.of(database);
    ChainDialect known = ChainDialect.of(checkpoint.chainId());
    ChainDialect dialect = asked == ChainDialect.STOCK ? known : asked;
    if (dialect == ChainDialect.STOCK) {
      return true;
    }
    try (StateLayer layer = database.newLayer(database.checkpointRoot())) {
      ProtocolStateRow stored = ProtocolStateRow.of(layer);
      ProtocolStateRow settled = stored.allowing(HostFunctions.genesisNames(dialect));
      if (settled.equals(stored)) {
        return true;
      }
      if (dialect != known && checkpoint.state().blockNum() > 1) {
        return false;
      }
      layer.update(Tables.PROTOCOL_STATE, settled);
      database.checkpoint(layer.seal(), checkpoint.toBytes()).join();
      return true;
    }
  }

  /** Makes the stored state that of a chain with another id, durably. */
  public static void reassign(Database database, Digest chainId) {
    BlockState block = CheckpointMetadata.of(database).state();
    try (StateLayer layer = database.newLayer(database.checkpointRoot())) {
      layer.update(Tables.GLOBAL_PROPERTIES, GlobalPropertyRow.of(layer).withChainId(chainId));
      database.checkpoint(layer.seal(), new CheckpointMetadata(chainId, block).toBytes()).join();
    }
  }

  /** Loads a snapshot. If that fails, the database stays empty. */
  public static void fromSnapshot(Database database, SnapshotInput snapshot) {
    fromSnapshot(database, snapshot, UnaryOperator.identity());
  }

  /** Loads a snapshot, and goes on from what {@code change} makes of its block's state. */
  public static void fromSnapshot(
      Database database, SnapshotInput snapshot, UnaryOperator<BlockState> change) {
    try (BulkLoad load = database.bulkLoad(snapshot::requireOpen)) {
      SnapshotReader.Contents contents = SnapshotReader.load(snapshot, RowSink.into(load));
      load.commit(
          new CheckpointMetadata(contents.chainId(), change.apply(contents.block())).toBytes());
    } catch (DuplicateKeyException repeated) {
      throw snapshot.refusal("is no usable snapshot: " + repeated.getMessage());
    }
  }
}
