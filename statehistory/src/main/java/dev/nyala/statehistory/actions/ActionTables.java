package dev.nyala.statehistory.actions;

import static java.util.Objects.requireNonNull;

import dev.nyala.chainbase.CheckpointStore;
import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.KeyRange;
import dev.nyala.platform.files.PositionalFile;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.crypto.Signature;
import dev.nyala.protocol.json.JsonWriter;
import dev.nyala.protocol.trace.ActionTrace;
import dev.nyala.statehistory.feed.IndexStore;
import dev.nyala.statehistory.format.RecordedAction;
import dev.nyala.statehistory.format.Span;
import dev.nyala.statehistory.log.LogLinks;
import dev.nyala.statehistory.search.Postings;
import dev.nyala.statehistory.search.Term;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The spaces of the action history, and look-ups in one view of them. For one thread. */
final class ActionTables implements AutoCloseable {
  /** These belong to {@link FormatOne}, and are empty once that is converted. */
  static final int OLD_ACTIONS = 1;

  static final List<Integer> OLD_INDICES = List.of(2, 3, 5);

  /** A block's number and a word of its id, for each irreversible block that was recorded. */
  static final int FINAL_BLOCKS = 4;

  /**
   * An account and the count of its {@code setabi}s, to a {@link StoredAbi}. The empty key holds
   * {@link #abiChangesSince}.
   */
  static final int ABIS = 6;

  /** The number of a block that has kept actions, to its {@link KeptBlock}. */
  static final int BLOCKS = 7;

  /** A global sequence number, to the {@link ActionPage} that begins with it. */
  static final int PAGES = 8;

  /** The first word of a transaction's id, and the sequence number of its first kept action. */
  static final int BY_TRANSACTION = 9;

  /** These two are the {@link Postings} of each account's history. */
  static final int BY_ACCOUNT = 10;

  static final int REVERSIBLE_ACCOUNTS = 11;

  /** These two are the {@link Postings} for search. */
  static final int POSTINGS = 12;

  static final int REVERSIBLE_TERMS = 13;

  /** The empty key, to the number of the first block that is not yet indexed for search. */
  static final int SEARCH_PROGRESS = 14;

  static final int VERSION = 5;

  private final CheckpointStore.Snapshot view;
  private final LogLinks links;

  // An answer's actions mostly come block by block.
  private long openBlockNum;
  private @Nullable KeptBlock openBlock;
  private long openLink;
  private @Nullable PositionalFile openFile;

  /** Closing it leaves the view open. */
  ActionTables(CheckpointStore.Snapshot view, LogLinks links) {
    this.view = view;
    this.links = links;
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
        "kept_blocks",
        "pages",
        "transactions",
        "accounts",
        "reversible_accounts",
        "terms",
        "terms_of_forks",
        "search_progress");
  }

  CheckpointStore.Snapshot view() {
    return view;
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

  /** The first kept action of this block or a later one; the greatest long if there is none. */
  static long firstSequenceFrom(CheckpointStore.Snapshot view, long blockNum) {
    CheckpointStore.Entry block = view.first(BLOCKS, KeyRange.ALL.from(Key.of(blockNum)));
    return block == null ? Long.MAX_VALUE : KeptBlock.read(block.value()).firstSequence();
  }

  /** Likewise, of the blocks that a fork may take back. */
  static long firstReversible(CheckpointStore.Snapshot view) {
    return firstSequenceFrom(view, lastFinalBlock(view) + 1);
  }

  static boolean isFinal(CheckpointStore.Snapshot view, Digest blockId) {
    return view.get(FINAL_BLOCKS, finalBlockKey(blockId)) != null;
  }

  /** Whether another block of this number was recorded as irreversible. */
  static boolean contradicts(CheckpointStore.Snapshot view, Digest blockId) {
    CheckpointStore.Entry recorded =
        view.first(FINAL_BLOCKS, KeyRange.prefix(Key.of(blockId.blockNum())));
    return recorded != null && !recorded.key().equals(finalBlockKey(blockId));
  }

  /** Lazily, from a kept action on. */
  Stream<KeptAction> from(long sequence) {
    CheckpointStore.Entry page =
        requireNonNull(view.last(PAGES, KeyRange.ALL.through(Key.of(sequence))));
    return Stream.iterate(
            page, Objects::nonNull, each -> view.first(PAGES, KeyRange.ALL.above(each.key())))
        .flatMap(each -> ActionPage.read(each).stream())
        .dropWhile(action -> action.sequence() < sequence);
  }

  KeptAction kept(long sequence) {
    return from(sequence).findFirst().orElseThrow();
  }

  /** Lazily, from an action to the end of its transaction. */
  Stream<ActionTrace> transactionFrom(KeptAction first) {
    return from(first.sequence()).takeWhile(first::isOfTransactionOf).map(this::traceOf);
  }

  ActionTrace traceOf(KeptAction action) {
    return read(
        action.trace(),
        action.blockNum(),
        in ->
            Optional.of(RecordedAction.read(in))
                .filter(read -> read.globalSequence() == action.sequence())
                .map(read -> action.with(read, block(action.blockNum()))));
  }

  Optional<Bill> billOf(KeptAction action) {
    return action
        .bill()
        .map(
            bill ->
                new Bill(
                    bill.receipt(),
                    read(
                        bill.signatures(),
                        action.blockNum(),
                        in -> Optional.of(in.readList(Signature::read)))));
  }

  /** The block must have kept actions. */
  KeptBlock block(long blockNum) {
    if (openBlock == null || openBlockNum != blockNum) {
      openBlock = KeptBlock.read(requireNonNull(view.get(BLOCKS, Key.of(blockNum))));
      openBlockNum = blockNum;
    }
    return openBlock;
  }

  /** The decoder gives nothing if the bytes are not those that it expects. */
  private <T> T read(Piece piece, long blockNum, Function<ByteReader, Optional<T>> decoder) {
    try {
      return switch (piece) {
        case Piece.Held(Bytes bytes) -> decoder.apply(new ByteReader(bytes)).orElseThrow();
        case Piece.Logged(Span span) -> readLogged(span, blockNum, decoder);
      };
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }

  private <T> T readLogged(Span span, long blockNum, Function<ByteReader, Optional<T>> decoder)
      throws IOException {
    KeptBlock.Logged logged = block(blockNum).logged().orElseThrow();
    if (openFile == null || openLink != logged.link()) {
      close();
      openFile = links.open(logged.link(), blockNum);
      openLink = logged.link();
    }
    try {
      return Optional.ofNullable(logged.content().part(openFile, span))
          .map(ByteReader::new)
          .flatMap(decoder)
          .orElseThrow(() -> links.lost(logged.link(), blockNum));
    } catch (ChainException _) {
      throw links.lost(logged.link(), blockNum);
    }
  }

  /** How many actions an account's history holds. */
  long count(Name account) {
    return Postings.count(view, BY_ACCOUNT, Term.listedFor(account));
  }

  /** The action of this number, which must be below {@link #count}. */
  ActionTrace action(Name account, long number) {
    return traceOf(kept(Postings.at(view, BY_ACCOUNT, Term.listedFor(account), number)));
  }

  /**
   * The actions of the first transaction whose id starts with these digits, in the order in which
   * they ran.
   */
  List<ActionTrace> transaction(IdPrefix prefix) {
    KeyRange range =
        KeyRange.ALL.from(Key.of(prefix.leastWord())).throughPrefix(Key.of(prefix.greatestWord()));
    var found = new ArrayList<ActionTrace>();
    var weight = new AtomicLong();
    IndexStore.entries(view, BY_TRANSACTION, range)
        .map(entry -> kept(entry.key().word(1)))
        .filter(first -> prefix.matches(first.trxId()))
        .limit(1)
        .flatMap(this::transactionFrom)
        .forEach(
            action -> {
              if (weight.addAndGet(action.weight()) > JsonWriter.MAX_BYTES / 2) {
                throw ErrorCode.OUT_OF_RANGE.because(
                    "this transaction's actions are too large for a reply; page them with get_actions");
              }
              found.add(action);
            });
    return found;
  }

  @Override
  public void close() {
    try (var _ = openFile) {
      openFile = null;
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }
}
