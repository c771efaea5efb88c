package dev.nyala.failover.log;

import dev.nyala.protocol.Bytes;
import io.microraft.RaftEndpoint;
import io.microraft.model.RaftModelFactory;
import io.microraft.model.impl.DefaultRaftModelFactory;
import io.microraft.model.log.BaseLogEntry;
import io.microraft.model.log.LogEntry;
import io.microraft.model.log.RaftGroupMembersView;
import io.microraft.model.log.SnapshotChunk;
import io.microraft.model.log.SnapshotEntry;
import io.microraft.persistence.RestoredRaftState;
import java.util.Collection;
import java.util.List;
import java.util.stream.IntStream;

/** Turns {@link LogContents} into MicroRaft's objects, and back. */
final class RaftModels {
  static final RaftModelFactory FACTORY = new DefaultRaftModelFactory();

  /** A connection has already shown that both ends are of one group. */
  static final String GROUP = "failover";

  private final RaftGroupMembersView members;

  RaftModels(Collection<String> names) {
    List<RaftEndpoint> all = names.stream().<RaftEndpoint>map(Member::new).toList();
    members =
        FACTORY.createRaftGroupMembersViewBuilder().setMembers(all).setVotingMembers(all).build();
  }

  RaftGroupMembersView members() {
    return members;
  }

  static LogContents.Entry entryOf(BaseLogEntry entry) {
    return new LogContents.Entry(entry.getTerm(), (Bytes) entry.getOperation());
  }

  static List<LogEntry> entriesAfter(long index, List<LogContents.Entry> entries) {
    return IntStream.range(0, entries.size())
        .mapToObj(
            i ->
                FACTORY
                    .createLogEntryBuilder()
                    .setIndex(index + 1 + i)
                    .setTerm(entries.get(i).term())
                    .setOperation(entries.get(i).data())
                    .build())
        .toList();
  }

  SnapshotChunk chunk(long index, LogContents.Entry snapshot) {
    return FACTORY
        .createSnapshotChunkBuilder()
        .setIndex(index)
        .setTerm(snapshot.term())
        .setOperation(snapshot.data())
        .setSnapshotChunkCount(1)
        .setGroupMembersView(members)
        .build();
  }

  RestoredRaftState restore(String self, LogContents contents) {
    long index = contents.snapshotIndex();
    SnapshotEntry snapshot =
        index == 0
            ? null
            : FACTORY
                .createSnapshotEntryBuilder()
                .setIndex(index)
                .setTerm(contents.snapshot().term())
                .setSnapshotChunks(List.of(chunk(index, contents.snapshot())))
                .setGroupMembersView(members)
                .build();
    return new RestoredRaftState(
        FACTORY
            .createRaftEndpointPersistentStateBuilder()
            .setLocalEndpoint(new Member(self))
            .setVoting(true)
            .build(),
        members,
        FACTORY
            .createRaftTermPersistentStateBuilder()
            .setTerm(contents.term())
            .setVotedFor(contents.votedFor().isEmpty() ? null : new Member(contents.votedFor()))
            .build(),
        snapshot,
        entriesAfter(index, contents.entries()));
  }
}
