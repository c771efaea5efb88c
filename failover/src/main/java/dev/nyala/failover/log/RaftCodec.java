package dev.nyala.failover.log;

import static dev.nyala.failover.log.RaftModels.FACTORY;
import static dev.nyala.failover.log.RaftModels.GROUP;

import dev.nyala.failover.link.MessageKind;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import io.microraft.model.message.AppendEntriesFailureResponse;
import io.microraft.model.message.AppendEntriesRequest;
import io.microraft.model.message.AppendEntriesSuccessResponse;
import io.microraft.model.message.InstallSnapshotRequest;
import io.microraft.model.message.InstallSnapshotResponse;
import io.microraft.model.message.PreVoteRequest;
import io.microraft.model.message.PreVoteResponse;
import io.microraft.model.message.RaftMessage;
import io.microraft.model.message.TriggerLeaderElectionRequest;
import io.microraft.model.message.VoteRequest;
import io.microraft.model.message.VoteResponse;
import java.util.List;
import java.util.Optional;

/** MicroRaft's messages as bytes. The sender is not among them: its connection tells who it is. */
record RaftCodec(RaftModels models) {
  /** The order is part of the protocol. */
  private enum Type {
    APPEND,
    SNAPSHOT,
    APPENDED,
    NOT_APPENDED,
    SNAPSHOT_WANTED,
    PRE_VOTE_REQUEST,
    PRE_VOTE,
    VOTE_REQUEST,
    VOTE,
    START_ELECTION
  }

  private static final Type[] TYPES = Type.values();

  static ByteWriter write(RaftMessage message) {
    return switch (message) {
      case AppendEntriesRequest m ->
          begin(Type.APPEND, m)
              .writeInt64(m.getPreviousLogIndex())
              .writeInt32(m.getPreviousLogTerm())
              .writeInt64(m.getCommitIndex())
              .writeList(m.getLogEntries().stream().map(RaftModels::entryOf).toList())
              .writeInt64(m.getQuerySequenceNumber())
              .writeInt64(m.getFlowControlSequenceNumber());
      case InstallSnapshotRequest m ->
          begin(Type.SNAPSHOT, m)
              .writeInt64(m.getSnapshotIndex())
              .writeInt32(m.getSnapshotTerm())
              .writeBool(m.isSenderLeader())
              .writeOptional(Optional.ofNullable(m.getSnapshotChunk()).map(RaftModels::entryOf))
              .writeInt64(m.getQuerySequenceNumber())
              .writeInt64(m.getFlowControlSequenceNumber());
      case AppendEntriesSuccessResponse m ->
          begin(Type.APPENDED, m)
              .writeInt64(m.getLastLogIndex())
              .writeInt64(m.getQuerySequenceNumber())
              .writeInt64(m.getFlowControlSequenceNumber());
      case AppendEntriesFailureResponse m ->
          begin(Type.NOT_APPENDED, m)
              .writeInt64(m.getExpectedNextIndex())
              .writeInt64(m.getQuerySequenceNumber())
              .writeInt64(m.getFlowControlSequenceNumber());
      case InstallSnapshotResponse m ->
          begin(Type.SNAPSHOT_WANTED, m)
              .writeInt64(m.getSnapshotIndex())
              .writeInt64(m.getQuerySequenceNumber())
              .writeInt64(m.getFlowControlSequenceNumber());
      case PreVoteRequest m ->
          begin(Type.PRE_VOTE_REQUEST, m)
              .writeInt32(m.getLastLogTerm())
              .writeInt64(m.getLastLogIndex());
      case PreVoteResponse m -> begin(Type.PRE_VOTE, m).writeBool(m.isGranted());
      case VoteRequest m ->
          begin(Type.VOTE_REQUEST, m)
              .writeInt32(m.getLastLogTerm())
              .writeInt64(m.getLastLogIndex())
              .writeBool(m.isSticky());
      case VoteResponse m -> begin(Type.VOTE, m).writeBool(m.isGranted());
      case TriggerLeaderElectionRequest m ->
          begin(Type.START_ELECTION, m)
              .writeInt32(m.getLastLogTerm())
              .writeInt64(m.getLastLogIndex());
      default ->
          throw new IllegalArgumentException("MicroRaft sent an unknown " + message.getClass());
    };
  }

  @SuppressWarnings("EnumOrdinal")
  private static ByteWriter begin(Type type, RaftMessage message) {
    return MessageKind.RAFT.begin().writeUint8(type.ordinal()).writeInt32(message.getTerm());
  }

  RaftMessage read(Member sender, ByteReader in) {
    Type type = TYPES[in.readUint8()];
    int term = in.readInt32();
    return switch (type) {
      case APPEND -> {
        long previous = in.readInt64();
        yield FACTORY
            .createAppendEntriesRequestBuilder()
            .setGroupId(GROUP)
            .setSender(sender)
            .setTerm(term)
            .setPreviousLogIndex(previous)
            .setPreviousLogTerm(in.readInt32())
            .setCommitIndex(in.readInt64())
            .setLogEntries(RaftModels.entriesAfter(previous, in.readList(LogContents.Entry::read)))
            .setQuerySequenceNumber(in.readInt64())
            .setFlowControlSequenceNumber(in.readInt64())
            .build();
      }
      case SNAPSHOT -> {
        long index = in.readInt64();
        yield FACTORY
            .createInstallSnapshotRequestBuilder()
            .setGroupId(GROUP)
            .setSender(sender)
            .setTerm(term)
            .setSnapshotIndex(index)
            .setSnapshotTerm(in.readInt32())
            .setSenderLeader(in.readBool())
            .setSnapshotChunk(
                in.readOptional(LogContents.Entry::read)
                    .map(state -> models.chunk(index, state))
                    .orElse(null))
            .setTotalSnapshotChunkCount(1)
            .setSnapshottedMembers(List.of(sender))
            .setGroupMembersView(models.members())
            .setQuerySequenceNumber(in.readInt64())
            .setFlowControlSequenceNumber(in.readInt64())
            .build();
      }
      case APPENDED ->
          FACTORY
              .createAppendEntriesSuccessResponseBuilder()
              .setGroupId(GROUP)
              .setSender(sender)
              .setTerm(term)
              .setLastLogIndex(in.readInt64())
              .setQuerySequenceNumber(in.readInt64())
              .setFlowControlSequenceNumber(in.readInt64())
              .build();
      case NOT_APPENDED ->
          FACTORY
              .createAppendEntriesFailureResponseBuilder()
              .setGroupId(GROUP)
              .setSender(sender)
              .setTerm(term)
              .setExpectedNextIndex(in.readInt64())
              .setQuerySequenceNumber(in.readInt64())
              .setFlowControlSequenceNumber(in.readInt64())
              .build();
      case SNAPSHOT_WANTED ->
          FACTORY
              .createInstallSnapshotResponseBuilder()
              .setGroupId(GROUP)
              .setSender(sender)
              .setTerm(term)
              .setSnapshotIndex(in.readInt64())
              .setQuerySequenceNumber(in.readInt64())
              .setFlowControlSequenceNumber(in.readInt64())
              .build();
      case PRE_VOTE_REQUEST ->
          FACTORY
              .createPreVoteRequestBuilder()
              .setGroupId(GROUP)
              .setSender(sender)
              .setTerm(term)
              .setLastLogTerm(in.readInt32())
              .setLastLogIndex(in.readInt64())
              .build();
      case PRE_VOTE ->
          FACTORY
              .createPreVoteResponseBuilder()
              .setGroupId(GROUP)
              .setSender(sender)
              .setTerm(term)
              .setGranted(in.readBool())
              .build();
      case VOTE_REQUEST ->
          FACTORY
              .createVoteRequestBuilder()
              .setGroupId(GROUP)
              .setSender(sender)
              .setTerm(term)
              .setLastLogTerm(in.readInt32())
              .setLastLogIndex(in.readInt64())
              .setSticky(in.readBool())
              .build();
      case VOTE ->
          FACTORY
              .createVoteResponseBuilder()
              .setGroupId(GROUP)
              .setSender(sender)
              .setTerm(term)
              .setGranted(in.readBool())
              .build();
      case START_ELECTION ->
          FACTORY
              .createTriggerLeaderElectionRequestBuilder()
              .setGroupId(GROUP)
              .setSender(sender)
              .setTerm(term)
              .setLastLogTerm(in.readInt32())
              .setLastLogIndex(in.readInt64())
              .build();
    };
  }
}
