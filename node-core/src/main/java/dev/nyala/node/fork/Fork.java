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
import dev.nyala.platform.UserCache;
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
  private final Mirror mirror;
  private final String whereKept;
  private final Runnable closing;

  private Fork(
      SourceApi api, ForkPoint point, CheckpointStore store, String whereKept, Runnable closing) {
    this.sourceName = api.name();
    this.point = point;
    this.whereKept = whereKept;
    this.closing = closing;
    mirror = new Mirror(Tables.SCHEMA, store, new SourceOrigin(api, point));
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
  public static Fork inMemory(ForkSource source) {
    var api = new SourceApi(source);
    var store = new MemoryStore();
    return new Fork(api, ask(api), store, "in memory", store::close);
  }

  /**
   * Goes on from the folder's block if it has one, and then asks the source only for what it lacks.
   */
  public static Fork cachedIn(Path folder, ForkSource source) {
    var api = new SourceApi(source);
    return owning(
        new ForkCache(folder),
        cache -> {
          ForkPoint kept = cache.point().orElse(null);
          if (kept == null) {
            return begun(api, ask(api), cache);
          }
          if (source.blockNum().isPresent() && !source.blockNum().equals(kept.pinnedBlock())) {
            throw new StorageException(
                folder,
                "holds another fork, from block %d. Name a new folder for block %d."
                    .formatted(kept.blockNum(), source.blockNum().get()));
          }
          return resumed(api, kept, cache, "");
        });
  }

  /**
   * Forks what the source has now, in the user's cache. If it gives no answer, goes on with what
   * the last run fetched.
   */
  public static Fork cachedForUser(ForkSource source) {
    ForkCache opened;
    try {
      opened = new UserForks(UserCache.folder("forks")).open(source);
    } catch (IOException | StorageException | StoreException _) {
      // Another fork of this source is running, or this user has nowhere to write.
      return inMemory(source);
    }
    var api = new SourceApi(source);
    return owning(
        opened,
        cache -> {
          Optional<ForkPoint> kept = cache.point();
          ForkPoint now;
          try {
            now = ask(api);
          } catch (StateUnavailableException silence) {
            String note = ", from an earlier run: the source does not answer";
            return resumed(api, kept.orElseThrow(() -> silence), cache, note);
          }
          boolean isKept = now.pinnedBlock().isPresent() && kept.equals(Optional.of(now));
          return isKept ? on(api, now, cache, "") : begun(api, now, cache);
        });
  }

  private static ForkPoint ask(SourceApi api) {
    return SourceOrigin.explaining(api, () -> ForkPoints.ask(api, api.source().blockNum()));
  }

  private static Fork begun(SourceApi api, ForkPoint point, ForkCache cache) {
    cache.begin(point);
    return on(api, point, cache, "");
  }

  private static Fork resumed(SourceApi api, ForkPoint point, ForkCache cache, String note) {
    api.beforeFirstCall(() -> ForkPoints.requireSame(api, point));
    return on(api, point, cache, note);
  }

  private static Fork on(SourceApi api, ForkPoint point, ForkCache cache, String note) {
    return new Fork(api, point, cache.store(), "in " + cache.folder() + note, cache::close);
  }

  private static Fork owning(ForkCache cache, Function<ForkCache, Fork> opening) {
    try {
      return opening.apply(cache);
    } catch (RuntimeException failure) {
      cache.close();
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
    closing.run();
  }
}
