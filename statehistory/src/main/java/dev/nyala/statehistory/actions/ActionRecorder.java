package dev.nyala.statehistory.actions;

import static java.util.Objects.requireNonNull;

import dev.nyala.chain.block.AppliedBlock;
import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.control.BlockArchive;
import dev.nyala.chain.control.ChainReader;
import dev.nyala.chain.query.AbiCache;
import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.KeyRange;
import dev.nyala.chainbase.StateReader;
import dev.nyala.chainbase.WriteLog;
import dev.nyala.platform.files.StorageException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.trace.ActionTrace;
import dev.nyala.statehistory.feed.BlockSink;
import dev.nyala.statehistory.feed.IndexStore;
import dev.nyala.statehistory.format.RecordedTransaction;
import dev.nyala.statehistory.log.LogEntry;
import dev.nyala.statehistory.log.LogLinks;
import dev.nyala.statehistory.log.PlainContent;
import dev.nyala.statehistory.ship.SharedTraces;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Writes applied blocks to the action history. Irreversible ones are written once, and never taken
 * back.
 */
final class ActionRecorder implements BlockSink {
  private static final Logger LOG = LoggerFactory.getLogger("default");

  /** Format 1 is converted in commits of about so much of traces. */
  private static final long CONVERTED_BYTES_PER_COMMIT = 64 << 20;

  private final ActionSettings settings;
  private final IndexStore store;
  private final AbiCache checked;
  private final SearchIndexer index;
  private final ActionWriter writer;
  private final SharedTraces log;
  private final LogLinks links;
  private final AbiRecorder abis;
  private long lastFinalBlock;

  /** Takes over the store, and goes on from the state of an irreversible block. */
  ActionRecorder(
      ActionSettings settings,
      IndexStore store,
      SharedTraces log,
      LogLinks links,
      AbiCache checked,
      BlockArchive blocks,
      ChainReader reader)
      throws IOException {
    this.log = log;
    this.links = links;
    this.settings = settings;
    this.store = store;
    this.checked = checked;
    BlockState start = reader.view().head();
    StateReader state = reader.state();
    abis = new AbiRecorder(store);
    index = new SearchIndexer(store);
    writer = new ActionWriter(store);
    lastFinalBlock = ActionTables.lastFinalBlock(store.changes());
    requireSameChain(start.id());
    if (store.version() < 2) {
      LOG.info("Gathering the ABIs of the actions in {}, which is done once", settings.folder());
      abis.recover(state);
      abis.beginAt(start.blockNum() + 1);
    }
    store.setVersion(ActionTables.VERSION);
    convert(blocks);
    if (lastFinalBlock < start.blockNum()) {
      skipTo(start);
    }
    if (settings.searches()) {
      catchUpSearch(state);
    }
    commit();
  }

  private void convert(BlockArchive blocks) throws IOException {
    var old = new FormatOne(store);
    old.dropIndices();
    if (old.actions().findAny().isPresent()) {
      LOG.info("Converting the action history in {}, which is done once", settings.folder());
    }
    long uncommitted = 0;
    for (var kept = old.takeBlock(); !kept.isEmpty(); kept = old.takeBlock()) {
      ActionTrace first = kept.getFirst().trace();
      SignedBlock block = blocks.byNumber(first.blockNum());
      // A reversible block may have lost a fork since, and is then recorded anew.
      boolean isSame = block != null && block.timestamp().equals(first.blockTime());
      writer.add(kept, isSame ? block : null, finalInLog(first.blockNum()));
      uncommitted += kept.stream().mapToLong(action -> action.trace().weight()).sum();
      if (uncommitted >= CONVERTED_BYTES_PER_COMMIT) {
        commit();
        uncommitted = 0;
      }
    }
  }

  private Optional<ActionWriter.InLog> finalInLog(long blockNum) throws IOException {
    try (LogEntry entry = blockNum <= lastFinalBlock ? log.verifiedEntry(blockNum) : null) {
      return entry == null || !ActionTables.isFinal(store.changes(), entry.blockId())
          ? Optional.empty()
          : linked(entry, null);
    }
  }

  private Optional<ActionWriter.InLog> inLog(AppliedBlock block) throws IOException {
    Digest id = block.state().id();
    if (links.canLink()) {
      log.await(id);
    }
    try (LogEntry entry = log.entry(id.blockNum())) {
      return entry == null || !entry.blockId().equals(id) ? Optional.empty() : linked(entry, block);
    }
  }

  /** Empty for a compressed entry too, in which no single action can be reached. */
  private Optional<ActionWriter.InLog> linked(LogEntry entry, @Nullable AppliedBlock block)
      throws IOException {
    Optional<PlainContent> content = entry.plainContent();
    Optional<LogLinks.Place> place =
        content.isPresent() ? log.link(entry, links) : Optional.empty();
    if (place.isEmpty()) {
      return Optional.empty();
    }
    return Optional.of(
        new ActionWriter.InLog(
            new KeptBlock.Logged(place.get().link(), content.orElseThrow()),
            block == null ? SharedTraces.spansIn(entry) : log.spansOf(block, entry)));
  }

  /** Indexes the actions that were kept while search was off. */
  private void catchUpSearch(StateReader state) throws IOException {
    if (index.firstMissing() != Long.MAX_VALUE) {
      LOG.info("Indexing the action history for search, from action {} on", index.firstMissing());
    }
    for (long next; (next = index.firstMissing()) != Long.MAX_VALUE; ) {
      try (var tables = new ActionTables(store.changes(), links)) {
        long blockNum = tables.kept(next).blockNum();
        index.add(
            blockNum,
            tables
                .from(next)
                .takeWhile(action -> action.blockNum() == blockNum)
                .map(tables::traceOf),
            new PastAbis(tables, state, checked));
      }
      if (index.isFull()) {
        commit();
      }
    }
  }

  /** Leaves a gap: the node has the state of this block, but not the actions before it. */
  private void skipTo(BlockState start) {
    if (lastFinalBlock > 0) {
      LOG.warn(
          "The action history lacks blocks {} to {}, which this node has not executed with it",
          lastFinalBlock + 1,
          start.blockNum());
    }
    removeFrom(lastFinalBlock + 1);
    abis.beginAt(start.blockNum() + 1);

    finalized(start);
  }

  @Override
  public boolean wantsTraces() {
    return true;
  }

  @Override
  public boolean wantsWrites() {
    return true;
  }

  @Override
  public void record(AppliedBlock block, StateReader state) throws IOException {
    long blockNum = block.state().blockNum();
    boolean isRecorded = blockNum <= lastFinalBlock;
    if (isRecorded) {
      requireSameChain(block.state().id());
    }
    WriteLog writes = requireNonNull(block.writes());
    var executed = new ArrayList<ActionTrace>();
    block.traces().forEach(trace -> executed.addAll(RecordedTransaction.executedIn(trace)));
    var kept = new ArrayList<ListedAction>();
    for (ActionTrace action : executed) {
      List<Name> accounts = settings.filter().accountsOf(action);
      if (!accounts.isEmpty()) {
        kept.add(new ListedAction(action, accounts));
      }
    }
    // Of a recorded block too: format 1 may have recorded it, without its ABIs.
    abis.recordChanges(blockNum, executed, writes, state);
    abis.recordUses(kept, state);
    if (isRecorded) {
      return;
    }
    removeFrom(blockNum);
    if (kept.isEmpty()) {
      return;
    }
    writer.add(kept, block.block(), inLog(block));
    if (settings.searches()) {
      try (var tables = new ActionTables(store.changes(), links)) {
        index.add(
            blockNum, kept.stream().map(ListedAction::trace), new PastAbis(tables, state, checked));
      }
      if (index.isFull()) {
        index.flush();
      }
    }
  }

  @Override
  public void finalized(BlockState block) {
    if (block.blockNum() > lastFinalBlock) {
      store.put(
          ActionTables.FINAL_BLOCKS, ActionTables.finalBlockKey(block.id()), IndexStore.NO_VALUE);
      lastFinalBlock = block.blockNum();
    }
  }

  /** Takes back the blocks after this one, irreversible though they were. */
  static void forgetAfter(IndexStore store, long blockNum) {
    new FormatOne(store).removeFrom(blockNum + 1);
    new SearchIndexer(store).removeFrom(blockNum + 1);
    new ActionWriter(store).removeFrom(blockNum + 1);
    store.delete(ActionTables.FINAL_BLOCKS, KeyRange.ALL.from(Key.of(blockNum + 1)));
    store.commit();
  }

  private void removeFrom(long blockNum) {
    index.removeFrom(blockNum);
    writer.removeFrom(blockNum);
  }

  private void requireSameChain(Digest blockId) {
    if (ActionTables.contradicts(store.changes(), blockId)) {
      throw new StorageException(
          settings.folder(),
          "holds the actions of a chain that differs from this node's at block "
              + blockId.blockNum()
              + ". Restore that chain's blocks, or delete this folder.");
    }
  }

  @Override
  public boolean hasCostlyCommits() {
    return true;
  }

  @Override
  public void commit() throws IOException {
    writer.flush();
    index.flush();
    links.sync();
    store.commit();
  }

  @Override
  public void sync() throws IOException {
    commit();
  }

  @Override
  public void close() {
    store.close();
  }
}
