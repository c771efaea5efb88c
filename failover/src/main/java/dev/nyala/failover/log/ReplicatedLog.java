package dev.nyala.failover.log;

import dev.nyala.failover.link.GroupSettings;
import dev.nyala.failover.link.Links;
import dev.nyala.failover.link.MessageKind;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.codec.ByteReader;
import io.microraft.RaftConfig;
import io.microraft.RaftEndpoint;
import io.microraft.RaftNode;
import io.microraft.RaftNodeStatus;
import io.microraft.model.message.PreVoteResponse;
import io.microraft.model.message.RaftMessage;
import io.microraft.report.RaftTerm;
import io.microraft.statemachine.StateMachine;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One member's part in a Raft log. Belongs to the group's loop. */
public final class ReplicatedLog {
  /** What the entries add up to. After a restart, those since the last snapshot come again. */
  public interface State {
    /** A majority has stored this entry. Every member gets the same ones, in the same order. */
    void apply(Bytes entry);

    Bytes snapshot();

    void restore(Bytes snapshot);
  }

  /** The member that appends entries, as far as this one knows, and the term of its election. */
  public record Leader(String name, int term) {}

  /** Entries hold whole blocks, so few are kept, and few are sent at a time. */
  private static final RaftConfig CONFIG =
      RaftTime.timeouts()
          .setCommitCountToTakeSnapshot(64)
          .setMaxPendingLogEntryCount(128)
          .setAppendEntriesRequestBatchSize(3)
          .setTransferSnapshotsFromFollowersEnabled(false)
          .build();

  private static final int COPY_REQUEST_TICKS = 10;

  private record Running(RaftNode raft, LogStore store) {}

  private final String self;
  private final Links links;
  private final LogFile file;
  private final State state;
  private final Random random;
  private final Consumer<Throwable> onFault;
  private final RaftTime time;
  private final RaftCodec codec;
  private final Recovery recovery;
  private @Nullable Running running;
  private long ticks;

  public ReplicatedLog(GroupSettings settings, GroupHost host, Links links, State state) {
    this.links = links;
    this.state = state;
    self = settings.self();
    onFault = host.onFault();
    random = new Random(host.random().nextLong());
    file = new LogFile(host.logFile(), settings.groupId(host.chainId()), self);
    time = new RaftTime(host.loop(), random);
    codec = new RaftCodec(new RaftModels(settings.members().keySet()));
    recovery = new Recovery(settings);
  }

  /** Starts from the file. If there is none, the log starts once the others have sent theirs. */
  public void start() {
    file.read().ifPresent(this::startFrom);
  }

  private void startFrom(LogContents contents) {
    var store = new LogStore(file, contents, onFault);
    RaftNode raft =
        RaftNode.newBuilder()
            .setGroupId(RaftModels.GROUP)
            .setRestoredState(codec.models().restore(self, contents))
            .setConfig(CONFIG)
            .setStore(store)
            .setExecutor(time)
            .setClock(time.withZone(ZoneOffset.UTC))
            .setRandom(random)
            .setTransport(new Outbox())
            .setStateMachine(new Machine())
            .build();
    running = new Running(raft, store);
    var _ = raft.start();
  }

  public void tick() {
    time.tick();
    if (running == null && ticks++ % COPY_REQUEST_TICKS == 0) {
      recovery.toAsk().forEach(member -> links.send(member, MessageKind.COPY_REQUEST.begin()));
    } else if (running != null && running.raft().getStatus() == RaftNodeStatus.TERMINATED) {
      throw new IllegalStateException("Raft has stopped on a fault, which the log above names");
    }
  }

  /** Why this member takes no part yet; empty once it does. */
  public Optional<String> hindrance() {
    return running == null ? Optional.of(recovery.hindrance()) : Optional.empty();
  }

  /** Empty during an election, and while this member is cut off from a majority. */
  public Optional<Leader> leader() {
    RaftTerm term = running == null ? null : running.raft().getTerm();
    return term == null || term.getLeaderEndpoint() == null
        ? Optional.empty()
        : Optional.of(new Leader(Member.nameOf(term.getLeaderEndpoint()), term.getTerm()));
  }

  /**
   * Hands an entry to a leader. It may get lost: only {@link State#apply} shows that it did not.
   */
  public void propose(Leader leader, Bytes entry) {
    if (leader.name().equals(self)) {
      append(entry);
    } else {
      links.send(leader.name(), MessageKind.PROPOSAL.begin().writeBytes(entry));
    }
  }

  private void append(Bytes entry) {
    if (running != null) {
      var _ = running.raft().replicate(entry);
    }
  }

  /** Has another member elected at once, if this one leads. */
  public void passLeadershipTo(String member) {
    if (running != null) {
      var _ = running.raft().transferLeadership(new Member(member));
    }
  }

  public void onMessage(String member, MessageKind kind, ByteReader in) {
    switch (kind) {
      case RAFT -> {
        if (running != null) {
          handle(running.raft(), codec.read(new Member(member), in));
        }
      }
      case PROPOSAL -> append(in.readBytes());
      case COPY_REQUEST -> {
        if (links.hasRoom(member)) {
          Optional<LogContents> copy =
              Optional.ofNullable(running).map(it -> it.store().contents());
          links.send(member, MessageKind.COPY.begin().writeOptional(copy));
        }
      }
      case COPY -> {
        if (running == null) {
          recovery.onAnswer(member, in.readOptional(LogContents::read)).ifPresent(this::startFrom);
        }
      }
      case PRESENCE -> throw new IllegalArgumentException("A presence is no message of the log");
    }
  }

  /**
   * MicroRaft does not learn a higher term from a refused pre-vote. A member with the better log
   * and one with the higher term would then refuse each other for good. A request for a vote by an
   * empty log does teach it the term, and wins no vote that the sender's real log would not.
   */
  private static void handle(RaftNode raft, RaftMessage message) {
    raft.handle(message);
    if (message instanceof PreVoteResponse && message.getTerm() > raft.getTerm().getTerm() + 1) {
      raft.handle(
          RaftModels.FACTORY
              .createVoteRequestBuilder()
              .setGroupId(RaftModels.GROUP)
              .setSender(message.getSender())
              .setTerm(message.getTerm())
              .setSticky(true)
              .build());
    }
  }

  private final class Outbox implements io.microraft.transport.Transport {
    /** Raft sends again what goes unanswered, so a slow link need not queue it twice. */
    @Override
    public void send(RaftEndpoint target, RaftMessage message) {
      if (isReachable(target)) {
        links.send(Member.nameOf(target), RaftCodec.write(message));
      }
    }

    @Override
    public boolean isReachable(RaftEndpoint target) {
      return links.hasRoom(Member.nameOf(target));
    }
  }

  private final class Machine implements StateMachine {
    /** MicroRaft would skip an entry that fails, and leave this member with a wrong state. */
    @Override
    public Object runOperation(long index, Object operation) {
      try {
        if (operation instanceof Bytes entry && !entry.isEmpty()) {
          state.apply(entry);
        }
      } catch (RuntimeException | Error fault) {
        onFault.accept(fault);
      }
      return index;
    }

    @Override
    public void takeSnapshot(long index, Consumer<Object> chunks) {
      chunks.accept(state.snapshot());
    }

    @Override
    public void installSnapshot(long index, List<Object> chunks) {
      state.restore((Bytes) chunks.getFirst());
    }

    /** A new leader commits its predecessors' entries by way of an empty one of its own. */
    @Override
    public Object getNewTermOperation() {
      return Bytes.EMPTY;
    }
  }
}
