package dev.nyala.statehistory.actions;

import static java.util.Objects.requireNonNull;

import dev.nyala.chainbase.CheckpointStore;
import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.KeyRange;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.json.JsonWriter;
import dev.nyala.protocol.trace.ActionTrace;
import dev.nyala.statehistory.feed.IndexStore;
import dev.nyala.statehistory.log.HistoryReader;
import dev.nyala.statehistory.search.Postings;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The spaces of the action history, and look-ups in one view of them.
 *
 * @param traces has the rest of each {@link SharedAction}
 */
record ActionTables(CheckpointStore.Snapshot view, HistoryReader traces) implements AutoCloseable {
  /** A global sequence number, to its {@link KeptAction}. */
  static final int ACTIONS = 1;

  /** An account, the action's number in that account's history, and its global sequence number. */
  static final int BY_ACCOUNT = 2;

  /**
   * The first word of a transaction's id, and the sequence number of its first kept action. Up to
   * version 3 the others are here too.
   */
  static final int BY_TRANSACTION = 3;

  /** A block's number and a word of its id, for each irreversible block that was recorded. */
  static final int FINAL_BLOCKS = 4;

  /** Empty. Up to version 2 it said which accounts hold which keys. */
  static final int HOLDERS = 5;

  /**
   * An account and the count of its {@code setabi}s, to a {@link StoredAbi}. The empty key holds
   * {@link #abiChangesSince}.
   */
  static final int ABIS = 6;

  // The index for search. It ends at the last block that was recorded with search on.

  /** The number of a block that has kept actions, to its {@link IndexedBlock}. */
  static final int BLOCKS = 7;

  /** The sequence number of a transaction's first kept action, to its {@link Bill}. */
  static final int BILLS = 8;

  /** These two belong to {@link Postings}. */
  static final int POSTINGS = 9;

  static final int REVERSIBLE_TERMS = 10;

  /** The empty key, to the sequence number from which {@link ActionSharing} has yet to look. */
  static final int SHARING = 11;

  static final int VERSION = 4;

  /** For look-ups that need no action's trace. */
  ActionTables(CheckpointStore.Snapshot view) {
    this(view, HistoryReader.NONE);
  }

  static IndexStore open(Path folder, Digest chainId) {
    return IndexStore.open(
        folder,
        VERSION,
        chainId,
        "actions",
        "by_account",
        "by_transaction",
        "final_blocks",
        "holders",
        "abis",
        "blocks",
        "bills",
        "postings",
        "reversible_terms",
        "sharing");
  }

  static Key finalBlockKey(Digest id) {
    return Key.of(id.blockNum(), id.word3());
  }

  static Key abiKey(Name account, long abiSequence) {
    return Key.of(account.bits(), abiSequence);
  }

  @Nullable StoredAbi abi(Name account, long abiSequence) {
    byte[] stored = view.get(ABIS, abiKey(account, abiSequence));
    return stored == null ? null : StoredAbi.read(new ByteReader(stored));
  }

  /** The block from which on no change of an ABI was missed. */
  long abiChangesSince() {
    return new ByteReader(requireNonNull(view.get(ABIS, Key.EMPTY))).readUint32();
  }

  /** 0 if there is none. */
  static long lastFinalBlock(CheckpointStore.Snapshot view) {
    CheckpointStore.Entry last = view.last(FINAL_BLOCKS, KeyRange.ALL);
    return last == null ? 0 : last.key().word(0);
  }

  /** The first indexed action of this block or a later one; the greatest long if there is none. */
  static long firstSequenceFrom(CheckpointStore.Snapshot view, long blockNum) {
    CheckpointStore.Entry block = view.first(BLOCKS, KeyRange.ALL.from(Key.of(blockNum)));
    return block == null ? Long.MAX_VALUE : IndexedBlock.read(block.value()).firstSequence();
  }

  /** Whether another block of this number was recorded as irreversible. */
  boolean contradicts(Digest blockId) {
    CheckpointStore.Entry recorded =
        view.first(FINAL_BLOCKS, KeyRange.prefix(Key.of(blockId.blockNum())));
    return recorded != null && !recorded.key().equals(finalBlockKey(blockId));
  }

  StoredAction action(long globalSequence) {
    return whole(globalSequence, requireNonNull(view.get(ACTIONS, Key.of(globalSequence))));
  }

  /** Lazily, from a sequence number on. */
  Stream<ActionTrace> actionsFrom(long globalSequence) {
    return IndexStore.entries(view, ACTIONS, KeyRange.ALL.from(Key.of(globalSequence)))
        .map(this::traceOf);
  }

  /** The same, while they are of one transaction. */
  Stream<ActionTrace> transactionFrom(long globalSequence) {
    KeptAction first = kept(globalSequence);
    return IndexStore.entries(view, ACTIONS, KeyRange.ALL.from(Key.of(globalSequence)))
        .takeWhile(entry -> isSameTransaction(KeptAction.read(entry.value()), first))
        .map(this::traceOf);
  }

  /** Two blocks' onblocks may have one id. */
  static boolean isSameTransaction(KeptAction one, KeptAction other) {
    return one.blockNum() == other.blockNum() && one.trxId().equals(other.trxId());
  }

  private KeptAction kept(long globalSequence) {
    return KeptAction.read(requireNonNull(view.get(ACTIONS, Key.of(globalSequence))));
  }

  private ActionTrace traceOf(CheckpointStore.Entry entry) {
    return whole(entry.key().word(0), entry.value()).trace();
  }

  private StoredAction whole(long globalSequence, byte[] stored) {
    return switch (KeptAction.read(stored)) {
      case StoredAction whole -> whole;
      case SharedAction shared -> shared.whole(globalSequence, traces);
    };
  }

  /** How many actions an account's history holds. */
  long count(Name account) {
    CheckpointStore.Entry last = view.last(BY_ACCOUNT, KeyRange.prefix(Key.of(account.bits())));
    return last == null ? 0 : last.key().word(1) + 1;
  }

  /** The action of this number, which must be below {@link #count}. */
  StoredAction action(Name account, long number) {
    return action(
        requireNonNull(view.first(BY_ACCOUNT, KeyRange.prefix(Key.of(account.bits(), number))))
            .key()
            .word(2));
  }

  /**
   * The actions of the first transaction whose id starts with these digits, in the order in which
   * they ran.
   */
  List<ActionTrace> transaction(IdPrefix prefix) {
    KeyRange range =
        KeyRange.ALL.from(Key.of(prefix.leastWord())).throughPrefix(Key.of(prefix.greatestWord()));
    Iterator<ActionTrace> actions =
        IndexStore.entries(view, BY_TRANSACTION, range)
            .map(entry -> entry.key().word(1))
            .filter(sequence -> prefix.matches(kept(sequence).trxId()))
            .findFirst()
            .map(this::transactionFrom)
            .orElseGet(Stream::empty)
            .iterator();
    var found = new ArrayList<ActionTrace>();
    long weight = 0;
    while (actions.hasNext()) {
      found.add(actions.next());
      weight += found.getLast().weight();
      if (weight > JsonWriter.MAX_BYTES / 2) {
        throw ErrorCode.OUT_OF_RANGE.because(
            "this transaction's actions are too large for a reply; page them with get_actions");
      }
    }
    return found;
  }

  @Override
  public void close() {
    view.close();
  }
}
