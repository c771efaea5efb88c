package dev.nyala.statehistory.actions;

import dev.nyala.chain.control.Chain;
import dev.nyala.chain.control.ChainReader;
import dev.nyala.chain.query.AbiCache;
import dev.nyala.chain.query.Authorizers;
import dev.nyala.chainbase.CheckpointStore;
import dev.nyala.platform.files.StorageException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.api.TraceJson;
import dev.nyala.protocol.authority.PermissionLevel;
import dev.nyala.protocol.crypto.PublicKey;
import dev.nyala.protocol.json.JsonWriter;
import dev.nyala.protocol.trace.ActionTrace;
import dev.nyala.statehistory.feed.IndexStore;
import dev.nyala.statehistory.feed.SinkWorker;
import dev.nyala.statehistory.log.LogLinks;
import dev.nyala.statehistory.ship.SharedTraces;
import java.nio.file.Path;
import java.util.List;
import java.util.OptionalLong;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;

/**
 * Records a chain's actions and answers the {@code /v1/history} calls, on any thread. Data is
 * decoded with the ABI of its time.
 */
public final class ActionHistory implements AutoCloseable {
  /** The position after an account's last action. */
  public static final long END = -1;

  /** An answer ends at this many actions, or at this size, and says that it did. */
  private static final int MAX_ACTIONS = 1_000;

  private static final int MAX_ACTIONS_BYTES = Math.min(16 << 20, JsonWriter.MAX_BYTES / 4);

  /** More is refused, since the answer has no way to say that it is cut short. */
  private static final int MAX_ACCOUNTS = 100_000;

  private final Chain chain;
  private final AbiCache abis;
  private final LogLinks links;
  private final IndexStore store;
  private final SinkWorker follower;

  /**
   * Opens the store and follows the chain, which must not have caught up yet.
   *
   * @param writer runs its tasks in order, on one thread
   */
  public ActionHistory(
      ActionSettings settings, Chain chain, SharedTraces shared, AbiCache abis, Executor writer) {
    this.chain = chain;
    this.abis = abis;
    links = new LogLinks(settings.folder());
    store = ActionTables.open(settings.folder(), chain.chainId());
    try (ChainReader start = chain.readHead()) {
      follower =
          SinkWorker.start(
              chain,
              StorageException.getting(
                  settings.folder(),
                  () ->
                      new ActionRecorder(
                          settings, store, shared, links, abis, chain.blocks(), start)),
              settings.folder(),
              writer);
    } catch (RuntimeException failure) {
      store.close();
      throw failure;
    }
  }

  /**
   * Cuts back a history that is not open, for a development chain that returns to an earlier block.
   */
  public static void forgetAfter(Path folder, Digest chainId, long blockNum) {
    try (IndexStore store = ActionTables.open(folder, chainId)) {
      ActionRecorder.forgetAfter(store, blockNum);
    }
  }

  /** Completes when the answers cover what the chain's API shows now. */
  public CompletableFuture<Void> caughtUp() {
    return follower.caughtUp();
  }

  /** Opens a view for one search, which the caller closes. The history must keep its index. */
  public ActionSearch search() {
    ChainReader reader = chain.readHead();
    return new ActionSearch(
        reader, new PastAbis(new ActionTables(store.snapshot(), links), reader.state(), abis));
  }

  /**
   * Writes an account's actions from number {@code position} to {@code position + offset}, both
   * included, oldest first.
   */
  public void writeActions(JsonWriter out, Name account, long position, long offset) {
    try (ChainReader reader = chain.readHead();
        CheckpointStore.Snapshot view = store.snapshot();
        var tables = new ActionTables(view, links)) {
      long count = tables.count(account);
      long anchor = position == END ? count : position;
      long first = Math.max(0, Math.min(anchor, anchor + offset));
      long last = Math.min(count - 1, Math.max(anchor, anchor + offset));
      var pastAbis = new PastAbis(tables, reader.state(), abis);
      long next = first;
      out.beginObject().key("actions").beginArray();
      for (; next <= last && next - first < MAX_ACTIONS && out.size() < MAX_ACTIONS_BYTES; next++) {
        ActionTrace action = tables.action(account, next);
        out.beginObject().key("global_action_seq").unsigned(action.globalSequence());
        out.field("account_action_seq", next)
            .field("block_num", action.blockNum())
            .field("block_time", action.blockTime());
        new TraceJson(pastAbis.of(action)).action(out.key("action_trace"), action);
        out.endObject();
      }
      out.endArray().field("last_irreversible_block", reader.view().irreversible().blockNum());
      // EOSIO 2.0 has no such field, but WharfKit refuses an answer without it.
      out.field("head_block_num", reader.view().head().blockNum());
      if (next <= last) {
        out.field("time_limit_exceeded_error", true);
      }
      out.endObject();
    }
  }

  /**
   * Writes a transaction with those of its actions that were kept.
   *
   * @param id whole, or its first eight or more digits
   * @param blockHint where to look if none were
   */
  public void writeTransaction(JsonWriter out, String id, OptionalLong blockHint) {
    var prefix = new IdPrefix(id);
    try (ChainReader reader = chain.readHead();
        CheckpointStore.Snapshot view = store.snapshot();
        var tables = new ActionTables(view, links)) {
      List<ActionTrace> actions = tables.transaction(prefix);
      FoundTransaction found =
          actions.isEmpty()
              ? FoundTransaction.inBlock(prefix, blockHint, chain.blocks())
              : FoundTransaction.of(actions, chain.blocks());
      found.write(
          out, new PastAbis(tables, reader.state(), abis), reader.view().irreversible().blockNum());
    }
  }

  /**
   * Writes the accounts that have this key in a permission. It needs the index of {@link
   * Authorizers}.
   */
  public void writeKeyAccounts(JsonWriter out, PublicKey key) {
    writeNames(out, "account_names", new Authorizers(Set.of(), Set.of(key)));
  }

  /** Likewise, the accounts that have this one in a permission. */
  public void writeControlledAccounts(JsonWriter out, Name account) {
    var anyPermission = new PermissionLevel(account, Name.EMPTY);
    writeNames(out, "controlled_accounts", new Authorizers(Set.of(anyPermission), Set.of()));
  }

  private void writeNames(JsonWriter out, String field, Authorizers wanted) {
    var names = new TreeSet<Name>();
    try (ChainReader reader = chain.readHead()) {
      wanted.find(
          reader.state(),
          match -> {
            if (names.add(match.permission().owner()) && names.size() > MAX_ACCOUNTS) {
              throw ErrorCode.ACCOUNT_QUERY.because(
                  "more than "
                      + MAX_ACCOUNTS
                      + " accounts match; read the permission table from state history instead");
            }
          });
    }
    out.beginObject().key(field).array(List.copyOf(names), JsonWriter::text).endObject();
  }

  /** Call it once the chain has stopped. */
  @Override
  public void close() {
    follower.close();
  }
}
