package dev.nyala.statehistory.past;

import static java.util.Objects.requireNonNull;

import dev.nyala.blocklog.layout.BlockRange;
import dev.nyala.chain.state.AccountRow;
import dev.nyala.chainbase.CheckpointStore;
import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.KeyRange;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.codec.ByteReader;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads the changes of contracts' rows, from one view of the store. Close it soon. */
public final class RowHistory implements AutoCloseable {
  private final Versions versions;
  private final BlockRange kept;

  /** By the version of the account, so that a page of changes shares one copy. */
  private final Map<Key, Bytes> abis = new HashMap<>();

  /** Takes over the versions. */
  RowHistory(Versions versions, BlockRange kept) {
    this.versions = versions;
    this.kept = kept;
  }

  /**
   * The blocks that it knows. A row that is older than the first shows as a change of that block.
   */
  public BlockRange kept() {
    return kept;
  }

  /** Lists lazily a row's changes from the position {@code begin} up to but without {@code end}. */
  public Iterable<RowChange> of(
      Name code,
      Name scope,
      Name table,
      long primaryKey,
      long begin,
      long end,
      boolean newestFirst) {
    Key row = Versions.rowKey(code, scope, table, primaryKey);
    long first = Math.max(begin, RowChange.positionOf(kept.begin()));
    long last = Math.min(end, RowChange.positionOf(kept.end()));
    return () ->
        Stream.iterate(
                nearest(row, first, last, newestFirst),
                Objects::nonNull,
                seen ->
                    newestFirst
                        ? nearest(row, first, seen.position(), true)
                        : nearest(row, seen.position() + 1, last, false))
            .iterator();
  }

  /** A block that has steps also has a version, which comes after them. */
  private @Nullable RowChange nearest(Key row, long begin, long end, boolean newest) {
    long firstBlock = RowChange.blockAt(begin);
    long endBlock = RowChange.blockAt(end);
    CheckpointStore.Entry step = nearest(Space.STEPS, row, begin, end, newest);
    CheckpointStore.Entry version =
        firstBlock >= endBlock
            ? null
            : nearest(
                Space.ROWS, row, firstBlock == kept.begin() ? 0 : firstBlock, endBlock, newest);
    if (version != null) {
      long blockNum = Math.max(numberIn(version), kept.begin());
      long position = RowChange.position(blockNum, RowChange.LAST_STEP);
      if (step == null || (newest ? position >= numberIn(step) : position <= numberIn(step))) {
        // By the version's own block, since the first kept one did not write an older row.
        Key writer = Versions.keyAt(Key.of(row.word(0)), numberIn(version));
        return change(
            row,
            position,
            step != null && numberIn(step) == position
                ? step.value()
                : versions.view().get(Space.WRITERS.number(), writer),
            version.value());
      }
    }
    return step == null
        ? null
        : change(
            row,
            numberIn(step),
            step.value(),
            Arrays.copyOfRange(step.value(), RowWriter.SIZE, step.value().length));
  }

  private CheckpointStore.@Nullable Entry nearest(
      Space space, Key row, long begin, long end, boolean newest) {
    var range = new KeyRange(Versions.keyAt(row, begin), Versions.keyAt(row, end));
    return newest
        ? versions.view().last(space.number(), range)
        : versions.view().first(space.number(), range);
  }

  /** The block of a version, or the position of a step. */
  private static long numberIn(CheckpointStore.Entry entry) {
    return entry.key().word(Space.ROWS.keyWords);
  }

  private RowChange change(Key row, long position, byte @Nullable [] writer, byte[] stored) {
    long blockNum = RowChange.blockAt(position);
    return new RowChange(
        position,
        requireNonNull(versions.block(blockNum)),
        stored.length == 0 ? Optional.empty() : Optional.of(PastView.contractRow(0, row, stored)),
        abiAt(Key.of(row.word(0)), blockNum),
        Optional.ofNullable(writer).map(ByteReader::new).map(RowWriter::read));
  }

  private Bytes abiAt(Key contract, long blockNum) {
    var versionsSoFar = new KeyRange(contract, Versions.keyAt(contract, blockNum + 1));
    return abis.computeIfAbsent(
        requireNonNull(versions.view().lastKey(Space.ACCOUNTS.number(), versionsSoFar)),
        version ->
            AccountRow.read(
                    0,
                    new ByteReader(
                        requireNonNull(versions.view().get(Space.ACCOUNTS.number(), version))))
                .abi());
  }

  @Override
  public void close() {
    versions.close();
  }
}
