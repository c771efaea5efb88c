package dev.nyala.failover.log;

import dev.nyala.platform.files.StorageException;
import io.microraft.model.log.LogEntry;
import io.microraft.model.log.RaftGroupMembersView;
import io.microraft.model.log.SnapshotChunk;
import io.microraft.model.persistence.RaftEndpointPersistentState;
import io.microraft.model.persistence.RaftTermPersistentState;
import io.microraft.persistence.RaftStore;
import java.util.List;
import java.util.function.Consumer;

/** Keeps what MicroRaft stores in a {@link LogFile}. The members never change, and are not kept. */
final class LogStore implements RaftStore {
  private final LogFile file;
  private final Consumer<Throwable> onFault;
  private LogContents contents;
  private long savedThrough;

  /** Writes the file anew, which drops a torn record and syncs what a killed process had not. */
  LogStore(LogFile file, LogContents contents, Consumer<Throwable> onFault) {
    this.file = file;
    this.contents = contents;
    this.onFault = onFault;
    save(() -> file.write(contents));
  }

  /** Includes the entries that are not flushed yet. */
  LogContents contents() {
    return contents;
  }

  @Override
  public void persistAndFlushTerm(RaftTermPersistentState state) {
    contents = contents.withVote(state.getTerm(), Member.nameOf(state.getVotedFor()));
    save(() -> file.append(contents, savedThrough));
  }

  @Override
  public void persistLogEntries(List<LogEntry> entries) {
    contents =
        contents.withEntriesAfter(
            entries.getFirst().getIndex() - 1, entries.stream().map(RaftModels::entryOf).toList());
  }

  @Override
  public void truncateLogEntriesFrom(long index) {
    contents = contents.withEntriesAfter(index - 1, List.of());
    savedThrough = Math.min(savedThrough, contents.lastIndex());
  }

  /** A snapshot has one chunk, so it is whole at once. */
  @Override
  public void persistSnapshotChunk(SnapshotChunk chunk) {
    contents = contents.withSnapshot(chunk.getIndex(), RaftModels.entryOf(chunk));
    save(() -> file.write(contents));
  }

  @Override
  public void flush() {
    save(() -> file.append(contents, savedThrough));
  }

  /** MicroRaft would only log a failure and go quiet, and the node must stop on it. */
  private void save(Runnable write) {
    try {
      write.run();
      savedThrough = contents.lastIndex();
    } catch (StorageException failure) {
      onFault.accept(failure);
      throw failure;
    }
  }

  @Override
  public void persistAndFlushLocalEndpoint(RaftEndpointPersistentState state) {}

  @Override
  public void persistAndFlushInitialGroupMembers(RaftGroupMembersView members) {}

  /** They went when the snapshot was stored. */
  @Override
  public void truncateLogEntriesUntil(long index) {}

  /** No snapshot is ever incomplete. */
  @Override
  public void deleteSnapshotChunks(long index, int chunkCount) {}
}
