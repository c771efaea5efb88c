package dev.nyala.statehistory.past;

import static java.util.Objects.requireNonNull;

import dev.nyala.blocklog.layout.BlockRange;
import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.control.BlockArchive;
import dev.nyala.chain.state.AccountRow;
import dev.nyala.chainbase.Key;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.SystemNames;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.statehistory.format.DeltaFields;
import dev.nyala.statehistory.format.DeltaReader;
import dev.nyala.statehistory.format.DeltaRow;
import dev.nyala.statehistory.log.HistoryReader;
import dev.nyala.statehistory.log.LogEntry;
import java.io.IOException;
import java.util.HashMap;

/** Reads the past out of a state-history log of deltas, whether Nyala or nodeos wrote it. */
record LoggedDeltas(HistoryReader log, BlockArchive blocks) {
  static final long NO_BLOCK = Long.MAX_VALUE;

  /**
   * The log's first block if it has the whole state, which a pruned log has lost; else {@link
   * #NO_BLOCK}. Only a whole state has the reserved permission, since no block changes it.
   */
  private long wholeStateBlock() throws IOException {
    try (LogEntry entry = log.entry(log.range().begin())) {
      if (entry == null) {
        return NO_BLOCK;
      }
      try (var in = new DeltaReader(entry.open())) {
        in.seek("permission");
        DeltaRow first = in.nextRow();
        return first != null && first.fields().readName().isEmpty()
            ? entry.blockId().blockNum()
            : NO_BLOCK;
      }
    }
  }

  /**
   * The first block that must be read to bring the store up to {@code wanted}, or {@link #NO_BLOCK}
   * if the log does not lead there. The store may end on a branch that has lost since.
   */
  long firstMissing(Versions stored, BlockState wanted) throws IOException {
    if (stored.holds(wanted.id()) || !wanted.id().equals(log.blockId(wanted.blockNum()))) {
      return NO_BLOCK;
    }
    BlockRange kept = stored.range();
    if (kept.isEmpty()) {
      return wholeStateBlock();
    }
    for (long shared = Math.min(kept.last(), wanted.blockNum()); kept.contains(shared); shared--) {
      Digest logged = log.blockId(shared);
      if (logged == null) {
        break;
      }
      if (stored.holds(logged)) {
        return shared + 1;
      }
    }
    return NO_BLOCK;
  }

  void record(long blockNum, VersionWriter writer) throws IOException {
    var recorder = new DeltaRecorder(writer, blockNum, new HashMap<>());
    try (LogEntry entry = requireNonNull(log.entry(blockNum));
        var in = new DeltaReader(entry.open())) {
      in.listTo(recorder);
      recorder.end(new PastBlock(entry.blockId(), timeOf(blockNum, writer)));
    }
  }

  /**
   * Deltas do not give it. Without the block, it is when onblock was last billed to eosio, or the
   * earliest that it can be if onblock failed or this is the first block.
   */
  private BlockTimestamp timeOf(long blockNum, VersionWriter writer) {
    Bytes block = blocks.packedByNumber(blockNum);
    if (block != null) {
      return new ByteReader(block).readBlockTimestamp();
    }
    Key eosio = AccountRow.key(SystemNames.EOSIO);
    var usage = new ByteReader(requireNonNull(writer.get(Space.RESOURCE_USAGE, eosio)));
    var account = new ByteReader(requireNonNull(writer.get(Space.ACCOUNTS, eosio)));
    PastBlock previous = writer.versions().block(blockNum - 1);
    BlockTimestamp earliest =
        previous == null ? AccountRow.read(0, account).creationDate() : previous.time().next();
    return new BlockTimestamp(
        Math.max(earliest.slot(), DeltaFields.resourceUsage(usage).cpuUsage().lastOrdinal()));
  }
}
