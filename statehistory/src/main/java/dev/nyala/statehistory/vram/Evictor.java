package dev.nyala.statehistory.vram;

import dev.nyala.chain.block.AppliedBlock;
import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.control.Chain;
import dev.nyala.chain.control.ChainReader;
import dev.nyala.chain.control.ChainView;
import dev.nyala.chainbase.KeyRange;
import dev.nyala.chainbase.StateReader;
import dev.nyala.platform.threads.Futures;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.statehistory.feed.BlockSink;
import dev.nyala.statehistory.vram.Responder.Response;
import dev.nyala.statehistory.vram.VramStore.Entry;
import dev.nyala.statehistory.vram.VramStore.Eviction;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import java.util.function.Predicate;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Stores what contracts commit, and takes it out of their RAM once it is on disk. An eviction is
 * remembered until an irreversible block lacks the entry, so neither a kill nor a fork loses it.
 */
final class Evictor implements BlockSink {
  private static final Logger LOG = LoggerFactory.getLogger("default");

  private static final int MAX_CHECKED_PER_BLOCK = 1_000;
  private static final int MAX_UNDER_WAY = 200;

  /** The blocks until an eviction is sent again double, from the first to about an hour. */
  private static final long FIRST_WAIT_BLOCKS = 8;

  private static final int MAX_DOUBLINGS = 10;

  /** A node that is further behind does not know what is in RAM. */
  private static final Duration MAX_LAG = Duration.ofSeconds(30);

  private final Chain chain;
  private final VramStore store;
  private final Responder responder;
  private final Predicate<Entry> isNeeded;
  private final Semaphore underWay = new Semaphore(MAX_UNDER_WAY);
  private KeyRange unchecked = KeyRange.ALL;

  /** It takes over the store. An entry that {@code isNeeded} by a transaction is left for later. */
  Evictor(Chain chain, VramStore store, Responder responder, Predicate<Entry> isNeeded) {
    this.chain = chain;
    this.store = store;
    this.responder = responder;
    this.isNeeded = isNeeded;
  }

  @Override
  public boolean wantsTraces() {
    return true;
  }

  @Override
  public boolean wantsWrites() {
    return false;
  }

  @Override
  public void record(AppliedBlock block, StateReader state) {
    block.traces().stream()
        .filter(trace -> trace.except().isEmpty())
        .flatMap(trace -> trace.actionTraces().stream())
        .filter(action -> !action.console().isEmpty())
        .flatMap(action -> ServiceRequest.in(action).stream())
        .forEach(request -> take(request, state));
  }

  private void take(ServiceRequest request, StateReader state) {
    try {
      if (!responder.serves(request, state)) {
        return;
      }
      ByteReader in = request.arguments();
      switch (request.command()) {
        case "commit" ->
            store.put(
                Eviction.due(new Entry(request.contract(), store.keep(in.readBytes())), true));
        case "cleanup" -> cleanUp(request, List.of(in.readString()), state);
        case "cleanuprow" -> cleanUp(request, in.readList(ByteReader::readString), state);
        default -> {}
      }
    } catch (ChainException malformed) {
      LOG.warn("Passing over a vRAM request of {}: {}", request.contract(), malformed.detail());
    }
  }

  /** The data may never have been committed, and the chain's copy be the only one. */
  private void cleanUp(ServiceRequest request, List<String> uris, StateReader state) {
    for (String uri : uris) {
      new ChainTables(state)
          .inRam(request.contract(), ContentId.parse(uri))
          .map(data -> new Entry(request.contract(), store.keep(data)))
          .ifPresent(entry -> store.put(Eviction.due(entry, false)));
    }
  }

  @Override
  public void finalized(BlockState block) {}

  @Override
  public void commit() {
    store.commit();
    try (ChainReader head = chain.readHead()) {
      var lag =
          Duration.between(
              head.view().head().timestamp().toInstant(), chain.runtime().loop().instant());
      if (lag.compareTo(MAX_LAG) <= 0) {
        List<Eviction> batch = store.evictions(unchecked, MAX_CHECKED_PER_BLOCK);
        unchecked =
            batch.size() < MAX_CHECKED_PER_BLOCK
                ? KeyRange.ALL
                : KeyRange.ALL.above(batch.getLast().entry().key());
        batch.forEach(eviction -> advance(eviction, head));
      }
    }
    store.commit();
  }

  private void advance(Eviction eviction, ChainReader head) {
    Entry entry = eviction.entry();
    ChainView view = head.view();
    long now = view.head().blockNum();
    try {
      Optional<Bytes> data = new ChainTables(head.state()).inRam(entry.contract(), entry.id());
      if (data.isPresent()) {
        boolean isDue = eviction.isGone() || eviction.blockNum() <= now;
        if (isDue && !isNeeded.test(entry) && underWay.availablePermits() > 0) {
          long wait = FIRST_WAIT_BLOCKS << Math.min(eviction.tries(), MAX_DOUBLINGS);
          store.put(
              new Eviction(entry, eviction.isCommit(), eviction.tries() + 1, false, now + wait));
          send(
              entry,
              eviction.isCommit() ? Response.commit(data.get()) : Response.cleanUp(entry.id()));
        }
      } else if (!eviction.isGone()) {
        store.put(new Eviction(entry, eviction.isCommit(), 0, true, now));
      } else if (eviction.blockNum() <= view.irreversible().blockNum()) {
        store.remove(eviction);
      }
    } catch (ChainException unreadable) {
      warn(entry, unreadable);
      store.remove(eviction);
    }
  }

  private void send(Entry entry, Response response) {
    var sent = responder.send(entry.contract(), response);
    underWay.acquireUninterruptibly();
    var _ =
        sent.whenComplete(
            (_, failure) -> {
              underWay.release();
              if (failure != null) {
                warn(entry, Futures.causeOf(failure));
              }
            });
  }

  private static void warn(Entry entry, Throwable failure) {
    LOG.warn(
        "Could not evict {} from the RAM of {}: {}",
        entry.id(),
        entry.contract(),
        String.valueOf(failure.getMessage()).replaceAll("\\p{Cc}", " "));
  }

  @Override
  public void sync() {
    store.commit();
  }

  @Override
  public void close() {
    store.commit();
    store.close();
  }
}
