package dev.nyala.node.fork;

import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.control.ChainStart;
import dev.nyala.chain.execution.StateUnavailableException;
import dev.nyala.chain.execution.metering.ExecutionClock;
import dev.nyala.chain.feature.FeatureSet;
import dev.nyala.chain.state.AccountRow;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.CheckpointStore;
import dev.nyala.chainbase.Database;
import dev.nyala.chainbase.MemoryStore;
import dev.nyala.chainbase.Mirror;
import dev.nyala.chainbase.StoreException;
import dev.nyala.platform.files.StorageException;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.SystemNames;
import dev.nyala.protocol.block.BlockHeader;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;

/**
 * A running chain's state, as the ground under a development chain's own. Opening one throws a
 * {@link ChainException} if the source cannot be forked.
 */
public final class Fork implements AutoCloseable {
  private final String sourceName;
  private final ForkPoint point;
  private final CheckpointStore cache;
  private final Mirror mirror;
  private final String whereKept;

  private Fork(SourceApi source, ForkPoint point, CheckpointStore cache, String whereKept) {
    this.sourceName = source.name();
    this.point = point;
    this.cache = cache;
    this.whereKept = whereKept;
    mirror = new Mirror(Tables.SCHEMA, cache, new SourceOrigin(source, point));
    // Blocks and edits need these outside any transaction, where a failure would stop the chain.
    for (var name :
        List.of(SystemNames.EOSIO, SystemNames.PRODUCERS_ACCOUNT, SystemNames.NULL_ACCOUNT)) {
      if (mirror.get(Tables.ACCOUNTS, AccountRow.key(name)) == null) {
        throw SourceApi.lacking(
            "the source has no account " + name + ", unlike any Antelope chain");
      }
    }
  }

  /** Keeps what it fetches in the heap. */
  public static Fork inMemory(String url, Optional<Long> blockNum) {
    var source = new SourceApi(url);
    return new Fork(source, ask(source, blockNum), new MemoryStore(), "in memory");
  }

  /**
   * Goes on from the folder's block if it has one, and then asks the source only for what it lacks.
   */
  public static Fork cachedIn(Path folder, String url, Optional<Long> blockNum) {
    var source = new SourceApi(url);
    return owning(
        ForkCache.open(folder),
        store -> {
          ForkPoint kept = ForkCache.pointOf(store, folder).orElse(null);
          if (kept == null) {
            return begun(source, ask(source, blockNum), store, folder);
          }
          if (blockNum.isPresent() && !blockNum.equals(kept.pinnedBlock())) {
            throw new StorageException(
                folder,
                "holds another fork, from block %d. Name a new folder for block %d."
                    .formatted(kept.blockNum(), blockNum.get()));
          }
          return resumed(source, kept, store, "in " + folder);
        });
  }

  /**
   * Forks what the source has now, in the user's cache. If it gives no answer, goes on with what
   * the last run fetched.
   */
  public static Fork cachedForUser(String url, Optional<Long> blockNum) {
    Path folder;
    CheckpointStore opened;
    try {
      folder = ForkCache.usualFolder(url, blockNum);
      opened = ForkCache.open(folder);
    } catch (IOException | StoreException _) {
      // Another fork of this source is running, or this user has nowhere to write.
      return inMemory(url, blockNum);
    }
    var source = new SourceApi(url);
    return owning(
        opened,
        store -> {
          Optional<ForkPoint> kept = ForkCache.pointOf(store, folder);
          ForkPoint now;
          try {
            now = ask(source, blockNum);
          } catch (StateUnavailableException silence) {
            String where = "in " + folder + ", from an earlier run: the source does not answer";
            return resumed(source, kept.orElseThrow(() -> silence), store, where);
          }
          if (kept.isPresent() && now.pinnedBlock().isPresent() && now.equals(kept.get())) {
            return new Fork(source, now, store, "in " + folder);
          }
          store.close();
          ForkCache.delete(folder);
          return owning(ForkCache.open(folder), empty -> begun(source, now, empty, folder));
        });
  }

  private static ForkPoint ask(SourceApi source, Optional<Long> blockNum) {
    return SourceOrigin.explaining(source, () -> ForkPoints.ask(source, blockNum));
  }

  private static Fork begun(SourceApi source, ForkPoint point, CheckpointStore store, Path folder) {
    ForkCache.begin(store, point);
    return new Fork(source, point, store, "in " + folder);
  }

  private static Fork resumed(
      SourceApi source, ForkPoint point, CheckpointStore store, String where) {
    source.beforeFirstCall(() -> ForkPoints.requireSame(source, point));
    return new Fork(source, point, store, where);
  }

  private static Fork owning(CheckpointStore store, Function<CheckpointStore, Fork> opening) {
    try {
      return opening.apply(store);
    } catch (RuntimeException failure) {
      store.close();
      throw failure;
    }
  }

  /** The id of a copy of a chain. A signature covers it, and so is worthless on the original. */
  public static Digest chainIdOfCopy(Digest original) {
    return Digest.of(Bytes.ofUtf8("nyala dev fork of " + original));
  }

  public ForkPoint point() {
    return point;
  }

  /** The source's host, without anything secret. */
  public String sourceName() {
    return sourceName;
  }

  /** Says where the fetched state is. */
  public String whereKept() {
    return whereKept;
  }

  /**
   * Gives an empty database the first checkpoint of this fork.
   *
   * @param takeOver makes a block's state from its header and its features
   */
  public void start(Database database, BiFunction<BlockHeader, FeatureSet, BlockState> takeOver) {
    Digest ownId = chainIdOfCopy(point.chainId());
    BlockState block = takeOver.apply(point.header(), point.features());
    ChainStart.from(
        database, new ChainStart.Position(ownId, block), state -> point.seed(state, ownId));
  }

  /** A store that has the source's rows under those of {@code local}. */
  public CheckpointStore under(CheckpointStore local) {
    return mirror.under(local);
  }

  /** A clock that bills no transaction for what it makes the node fetch. */
  public ExecutionClock clock() {
    ExecutionClock system = ExecutionClock.system();
    return new ExecutionClock() {
      @Override
      public long elapsedMicros() {
        return system.elapsedMicros();
      }

      @Override
      public long cpuMicros() {
        return system.cpuMicros() - mirror.fetchNanos() / 1_000;
      }
    };
  }

  @Override
  public void close() {
    cache.close();
  }
}
