package dev.nyala.statehistory.past;

import static java.util.Objects.requireNonNull;

import dev.nyala.blocklog.layout.BlockRange;
import dev.nyala.chain.state.AccountRow;
import dev.nyala.chainbase.CheckpointStore;
import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.KeyRange;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.statehistory.feed.IndexStore;
import java.util.List;
import java.util.Optional;

/** Reads the changes of contracts' rows, from one view of the store. Close it soon. */
public final class RowHistory implements AutoCloseable {
  private final Versions versions;
  private final BlockRange kept;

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

  /** Lists lazily the changes that some blocks made to a row. */
  public Iterable<RowChange> of(
      Name code, Name scope, Name table, long primaryKey, BlockRange blocks, boolean newestFirst) {
    Key row = Key.of(code.bits(), scope.bits(), table.bits(), primaryKey);
    long end = Math.min(blocks.end(), kept.end());
    if (end <= Math.max(blocks.begin(), kept.begin())) {
      return List.of();
    }
    var range =
        new KeyRange(
            Versions.keyAt(row, blocks.begin() <= kept.begin() ? 0 : blocks.begin()),
            Versions.keyAt(row, end));
    int space = Space.ROWS.number();
    CheckpointStore.Snapshot view = versions.view();
    return () ->
        (newestFirst
                ? IndexStore.entriesBackwards(view, space, range)
                : IndexStore.entries(view, space, range))
            .map(this::change)
            .iterator();
  }

  private RowChange change(CheckpointStore.Entry version) {
    long writtenIn = version.key().word(Space.ROWS.keyWords);
    long blockNum = Math.max(writtenIn, kept.begin());
    Key contract = Key.of(version.key().word(0));
    byte[] account = requireNonNull(versions.at(Space.ACCOUNTS, contract, blockNum));
    byte[] writer =
        writtenIn < blockNum
            ? null
            : versions.view().get(Space.WRITERS.number(), Versions.keyAt(contract, blockNum));
    return new RowChange(
        requireNonNull(versions.block(blockNum)),
        Optional.of(version.value())
            .filter(stored -> stored.length > 0)
            .map(stored -> PastView.contractRow(0, version.key(), stored)),
        AccountRow.read(0, new ByteReader(account)).abi(),
        Optional.ofNullable(writer).map(ByteReader::new).map(RowWriter::read));
  }

  @Override
  public void close() {
    versions.close();
  }
}
