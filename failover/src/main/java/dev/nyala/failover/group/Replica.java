package dev.nyala.failover.group;

import dev.nyala.failover.link.GroupSettings;
import dev.nyala.failover.link.Links;
import dev.nyala.failover.log.GroupHost;
import dev.nyala.failover.log.ReplicatedLog;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * This member's copy of the {@link SigningRecord}, and its requests to change it. Whoever leads
 * appends them, and this member learns the verdict by applying the entry like any other.
 */
final class Replica implements ReplicatedLog.State {
  /** Hears of each change that the record accepts, before its author does. */
  interface Listener {
    void onChanged(SigningRecord before);

    /** A block was accepted that nobody here is waiting for. */
    void onBlock(Bytes packed);
  }

  /** Long enough to outlast an election. */
  private static final int REQUEST_TICKS = 30;

  private static final class Request {
    final Bytes entry;
    final CompletableFuture<Boolean> verdict = new CompletableFuture<>();
    ReplicatedLog.@Nullable Leader sentTo;
    int ticksLeft = REQUEST_TICKS;

    Request(Bytes entry) {
      this.entry = entry;
    }
  }

  private final String self;
  private final RandomGenerator random;
  private final Listener listener;
  private final ReplicatedLog log;
  private final Map<Long, Request> requests = new LinkedHashMap<>();
  private volatile SigningRecord record = SigningRecord.EMPTY;

  Replica(GroupSettings settings, GroupHost host, Links links, Listener listener) {
    this.listener = listener;
    self = settings.self();
    random = host.random();
    log = new ReplicatedLog(settings, host, links, this);
  }

  ReplicatedLog log() {
    return log;
  }

  /** Any thread. It may lag behind the group's. */
  SigningRecord record() {
    return record;
  }

  /** True once a majority has stored the change and it was accepted. After false, it yet may be. */
  CompletableFuture<Boolean> request(Change change) {
    long id = random.nextLong();
    var request =
        new Request(new ByteWriter().writeInt64(id).writeString(self).write(change).toBytes());
    requests.put(id, request);
    sendRequests();
    return request.verdict;
  }

  void tick() {
    log.tick();
    List<Request> expired = new ArrayList<>();
    for (Request request : requests.values()) {
      if (--request.ticksLeft == 0) {
        expired.add(request);
      }
    }
    requests.values().removeAll(expired);
    expired.forEach(request -> request.verdict.complete(false));
    sendRequests();
  }

  void onLinked(String member) {
    for (Request request : requests.values()) {
      if (request.sentTo != null && request.sentTo.name().equals(member)) {
        request.sentTo = null;
      }
    }
  }

  /** Each new leader gets them again. That is safe, since no block or vote is accepted twice. */
  private void sendRequests() {
    log.leader()
        .ifPresent(
            leader -> {
              for (Request request : requests.values()) {
                if (!leader.equals(request.sentTo)) {
                  request.sentTo = leader;
                  log.propose(leader, request.entry);
                }
              }
            });
  }

  @Override
  public void apply(Bytes entry) {
    var in = new ByteReader(entry);
    Request request = requests.remove(in.readInt64());
    String author = in.readString();
    Change change = Change.read(in);
    Optional<SigningRecord> next = record.apply(author, change);
    if (next.isPresent()) {
      if (request == null && change instanceof Change.Block block) {
        listener.onBlock(block.packed());
      }
      moveTo(next.get());
    }
    if (request != null) {
      request.verdict.complete(next.isPresent());
    }
  }

  @Override
  public Bytes snapshot() {
    return Bytes.wrap(record.pack());
  }

  @Override
  public void restore(Bytes snapshot) {
    SigningRecord restored = SigningRecord.read(new ByteReader(snapshot));
    if (!restored.lastBlock().isEmpty()) {
      listener.onBlock(restored.lastBlock());
    }
    moveTo(restored);
  }

  private void moveTo(SigningRecord next) {
    SigningRecord before = record;
    record = next;
    listener.onChanged(before);
  }
}
